"""The functions behind the commands `generate`, `convert` and `examples`."""

from spindleshop.instances import InputError, Instance, generator, read, write
from spindleshop.instances.examples import example_names, example_path
from spindleshop.instances.instance import check_instance
from spindleshop.instances.tables.source import FilePath


def generate(
    jobs: int | None = None,
    machines: int | None = None,
    *,
    speeds: int = 3,
    seed: int = 0,
    base: Instance | None = None,
    choice: int | None = None,
    machines_on: str | None = None,
    base_power: float = 0.0,
) -> Instance:
    """A synthetic instance of this size, or the classic or flexible instance `base` with synthetic speeds.

    Each operation can run on `choice` machines, or one. With `machines_on`, the machines get a synthetic standby power.
    """
    if base is None and jobs is not None and machines is not None:
        choice = 1 if choice is None else choice
        return generator.generate(
            jobs, machines, speeds=speeds, seed=seed, choice=choice, machines_on=machines_on, base_power=base_power
        )
    if base is not None and jobs is None and machines is None:
        check_instance(base)
        if choice is not None:
            raise InputError(f"choice is {choice!r} but {base.name} keeps its own machines; leave the choice out")
        return generator.add_speeds(base, speeds=speeds, seed=seed, machines_on=machines_on, base_power=base_power)
    raise InputError("give either the numbers of jobs and machines, or a classic instance to start from")


def convert(instance: Instance, path: FilePath, *, to: str | None = None) -> None:
    """Write the instance as "csv", "json", "fjs" or "standard"; by default as the file's ending says."""
    check_instance(instance)
    write(instance, path, format=to)


def examples() -> list[Instance]:
    """The bundled synthetic instances, smallest first. `read` takes their names."""
    return [read(path) for name in example_names() if (path := example_path(name))]

"""Any shop in any layout reads back equal. A changed file is read as the change says, or is refused."""

import re
from random import Random

import pytest

from spindleshop.instances import InputError, generate, read, write
from tests.instances.formats import layouts
from tests.instances.formats.layouts import as_data, random_shop, saved_somehow, without_power

SEEDS = range(20)
# Whether each holds a choice of machines, and whether it holds speeds and powers.
LAYOUTS = {
    layouts.long: (True, True),
    layouts.groups_of_speeds: (True, True),
    layouts.merged_titles: (True, True),
    layouts.slashes: (True, True),
    layouts.machine_columns: (True, False),
    layouts.operations_name_jobs: (True, False),
    layouts.machine_lists: (True, False),
    layouts.a_row_for_each_job: (False, False),
    layouts.standard: (False, False),
    layouts.taillard: (False, False),
    layouts.fjs: (True, False),
    layouts.job_shop_lib: (False, False),
    layouts.schedule_opt: (True, False),
}
each_layout = pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.__name__)


def shop_for(layout, random):
    has_choice, has_speeds = LAYOUTS[layout]
    shop = random_shop(
        random, choice=has_choice and random.random() < 0.7, speeds=random.randint(2, 4) if has_speeds else 1
    )
    return shop if has_speeds else without_power(shop)


def text_of(written):
    return written if isinstance(written, str) else "".join(",".join(map(str, row)) + "\n" for row in written)


def numbers_in(shop):
    return [x for job in shop for op in job for on in sorted(op) for mode in op[on] for x in mode if x is not None]


@each_layout
def test_a_shop_reads_back_equal(read_text, layout):
    for random in map(Random, SEEDS):
        shop = shop_for(layout, random)
        written = layout(shop)
        assert as_data(read_text(written if isinstance(written, str) else saved_somehow(written, random))) == shop


@each_layout
def test_a_mistyped_time_is_read_as_typed_or_refused(read_text, layout):
    for random in map(Random, SEEDS):
        shop = shop_for(layout, random)
        modes = random.choice(list(random.choice(random.choice(shop)).values()))
        modes[0] = (777.125, modes[0][1])
        text = text_of(layout(shop))
        assert as_data(read_text(text)) == shop
        with pytest.raises(InputError):
            read_text(
                text.replace("777.125", random.choice(("777..1", "77O", "-777", "7,7,7", "777?", "1e999", "7-7")))
            )


@each_layout
def test_a_lost_or_doubled_line_changes_no_other(read_text, layout):
    for random in map(Random, SEEDS):
        shop = shop_for(layout, random)
        lines = text_of(layout(shop)).splitlines(keepends=True)
        place = random.randrange(len(lines))
        own = set(map(float, re.findall(r"\d+\.\d+", lines[place])))
        lines[place] *= random.choice((0, 2))
        try:
            found = numbers_in(as_data(read_text("".join(lines))))
        except InputError:
            continue
        lost = set() if lines[place] else own
        assert [x for x in found if x not in lost] == [x for x in numbers_in(shop) if x not in lost]


@pytest.mark.parametrize("seed", range(5))
def test_the_wider_shop_comes_back_from_what_is_written(tmp_path, notes, seed):
    running = {"machines_on": "first-to-last", "base_power": 1.5}
    instance = generate(3, 4, seed=seed, choice=2, **running)
    write(instance, tmp_path / "a.json")
    write(instance, tmp_path / "a.csv")
    assert "--machines-on first-to-last --base-power 1.5" in notes[0]
    assert read(tmp_path / "a.json") == read(tmp_path / "a.csv", **running) == instance
    bare = instance.with_fixed_speed("slowest").with_objectives(["makespan"])
    write(bare, tmp_path / "a.fjs")
    assert read(tmp_path / "a.fjs") == bare


def test_an_option_overrides_the_file_with_a_note(notes):
    assert read("example-flexible", machines_on="until-makespan").machines_on == "until-makespan"
    assert "overrides the file's until-last" in notes[0]

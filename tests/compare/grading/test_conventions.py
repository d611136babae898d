"""Whatever conventions a correct GA has, it is graded on its true objectives, or asked. It is never accused."""

import csv
import io
import json
from random import Random

import pytest

from spindleshop.instances import InputError
from spindleshop.instances.instance import MACHINES_ON
from tests.compare.grading.researcher import Individual, random_shop
from tests.compare.grading.samples import kinds
from tests.support import shop

MACHINE_WAYS = ["label", *((among, base) for among in ("all", "eligible", "sorted") for base in (0, 1))]
PRINTERS = [
    lambda genes: " ".join(map(str, genes)),
    lambda genes: "-".join(map(str, genes)),
    lambda genes: ";".join(map(str, genes)),
    lambda genes: " -> ".join(map(str, genes)),
    lambda genes: f"[{' '.join(map(repr, genes))}]",
    lambda genes: f"array({genes}, dtype=int32)",
    str,
]


def table_text(rows, random):
    """Rows are dicts. The file is CSV with any delimiter, or JSON."""
    if random.random() < 0.2:
        return json.dumps(rows)
    text = io.StringIO()
    writer = csv.DictWriter(text, random.sample(list(rows[0]), len(rows[0])), delimiter=random.choice(",;\t"))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def claims(individual, digits=12):
    return {name: f"{x:.{digits}f}" for name, x in zip(("Cmax", "TEC", "noise"), individual.objectives(), strict=True)}


def population(seed, size, **shop_options):
    random = Random(seed)
    options = {
        "choice": seed % 3 > 0,
        "speeds": random.choice([1, 3]),
        "machines_on": random.choice([None, *MACHINES_ON]),
    }
    instance, decoder = random_shop(random, **options | shop_options), random.choice(["insert", "append"])
    return random, instance, decoder, [Individual.random(instance, random, decoder) for _ in range(size)]


def chromosome_rows(individuals, random, machine_way, *, by_gene):
    way, printed = random.choice(["label", 0, 1]), random.choice(PRINTERS)
    rows = [{"run": 1, "OS": printed(one.genes("job", way))} for one in individuals]
    for row, one in zip(rows, individuals, strict=True):
        if one.instance.has_choice:
            row["machines"] = printed(one.genes("machine", machine_way, by_gene=by_gene))
        if one.instance.operations[0].speed_index("s2"):
            row["speeds"] = printed(one.genes("speed", way, by_gene=by_gene))
    return rows


def assert_true_objectives(result, individuals):
    assert not result.violations
    assert [one.objectives for one in result.graded] == [pytest.approx(one.objectives()) for one in individuals]


@pytest.mark.parametrize("seed", range(60))
def test_claims_settle_how_chromosomes_are_written_and_decoded(graded, seed):
    random, instance, _, individuals = population(seed, 1 + seed % 7)
    rows = chromosome_rows(individuals, random, MACHINE_WAYS[seed % 7], by_gene=random.random() < 0.5)
    rows = [row | claims(one, random.choice([4, 12])) for row, one in zip(rows, individuals, strict=True)]
    assert_true_objectives(graded(table_text(rows, random), instance), individuals)


@pytest.mark.parametrize("seed", range(60))
def test_chromosomes_without_claims_are_right_or_the_doubt_is_said(graded, seed):
    random, instance, decoder, individuals = population(seed, 1 + seed % 4)
    rows = chromosome_rows(individuals, random, MACHINE_WAYS[seed % 5], by_gene=random.random() < 0.5)
    try:
        result = graded(table_text(rows, random), instance, decoder=decoder)
    except InputError as error:
        assert "which may" in str(error)  # noqa: PT017
        return
    assert not result.violations
    if not any("speeds_by_operation" in warning or "speeds_by_gene" in warning for warning in result.warnings):
        assert_true_objectives(result, individuals)


@pytest.mark.parametrize("seed", range(60))
def test_schedules_read_back_equal(graded, seed):
    random, instance, _, individuals = population(seed, 3)
    way, left_out = random.choice(["label", 0, 1]), random.choice(["", "operation", "speed"])
    rows = []
    for number, one in enumerate(individuals):
        for row in random.sample(one.rows(way, MACHINE_WAYS[seed % 7 * instance.has_choice]), len(one.order)):
            cells = dict(zip(("job", "operation", "machine", "speed", "start", "end"), row, strict=True))
            if seed % 2:
                cells["duration"] = cells.pop("end") - cells["start"]
            cells.pop(left_out, None)
            rows.append({"individual": number, **cells, **(claims(one) if seed % 4 < 2 else {})})
    assert_true_objectives(graded(table_text(rows, random), instance), individuals)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("titles", ["OV,MV,SV", "solution,routing,v", "operations,machines,levels", "os,a,b"])
def test_strings_are_found_under_any_title(graded, titles, seed):
    random, instance, _, individuals = population(seed, 3, choice=True, speeds=3)
    rows = chromosome_rows(individuals, random, ("eligible", 0), by_gene=False)
    names = dict(zip(("OS", "machines", "speeds"), titles.split(","), strict=True))
    rows = [
        {names.get(key, key): x for key, x in row.items()} | claims(one)
        for row, one in zip(rows, individuals, strict=True)
    ]
    assert_true_objectives(graded(json.dumps(rows), instance), individuals)


@pytest.mark.parametrize("places", [(0, 2, 3), (0, 1, 2, 3), (2, 0, 3)])
def test_a_gene_may_be_a_tuple(graded, places):
    _, instance, _, individuals = population(1, 3, choice=True, speeds=3)
    rows = [
        {"chromosome": [[one.rows(0, ("all", 1))[index][at] for at in places] for index in one.order], **claims(one)}
        for one in individuals
    ]
    assert_true_objectives(graded(json.dumps(rows), instance), individuals)


@pytest.mark.parametrize("seed", range(60))
def test_a_changed_cell_changes_only_its_own_schedule(graded, seed):
    random, instance, _, individuals = population(seed, 3)
    rows = [[number, *row] for number, one in enumerate(individuals) for row in one.rows(seed % 2, "label")]
    row, place = random.choice(rows), random.choice([1, 2, 5, 6])  # a job, an operation, a start or an end
    row[place] += 1
    result = graded(
        "solution,job,operation,machine,speed,start,end\n" + "\n".join(",".join(map(str, one)) for one in rows),
        instance,
    )
    assert [one.objectives for one in result.graded] == [
        None if number == row[0] else pytest.approx(one.objectives()) for number, one in enumerate(individuals)
    ]


@pytest.mark.parametrize("seed", range(20))
def test_one_false_claim_and_one_bad_gene_are_named_and_change_no_convention(graded, seed):
    random, instance, _, individuals = population(seed, 8, choice=True)
    machine_way = MACHINE_WAYS[1 + seed % 6]
    rows = chromosome_rows(individuals, random, machine_way, by_gene=seed % 2)
    rows = [row | claims(one) for row, one in zip(rows, individuals, strict=True)]
    rows[2]["Cmax"] = f"{individuals[2].objectives()[0] - 0.5:.1f}"
    rows[5]["machines"] = " ".join(map(str, [9, *individuals[5].genes("machine", machine_way, by_gene=seed % 2)[1:]]))
    result = graded(table_text(rows, random), instance)
    assert kinds(result) == ["claim", "machine"]
    assert [one.objectives for one in result.graded] == [
        None if place == 5 else pytest.approx(one.objectives()) for place, one in enumerate(individuals)
    ]


# J1 takes 1 on M2 or 2 on M3. J2 takes 4 on M1, 8 on M2 or 16 on M3.
OPEN = shop([[("M2", 1), ("M3", 2)]], [[("M1", 4), ("M2", 8), ("M3", 16)]])


@pytest.mark.parametrize(
    ("text", "options", "makespan"),
    [
        ("jobs,machines\n1 2,M3 M1", {}, 4),
        ("jobs,machines\n1 2,3 3", {}, 18),  # as a place, 3 is past J1's two machines
        ("jobs,machines\n1 2,0 0", {}, 4),  # as a number, 0 is M1, which cannot do J1
        ("jobs,machines\n2 1,M1 M2", {}, 4),  # listed job by job, J1 would be on M1
        ("jobs,machines,makespan\n1 2,2 2,9", {}, 9),
        ("jobs,machines,makespan\n1 2,2 2,8", {}, 8),
        ("jobs,machines\n1 2,2 2", {"index_base": 1, "machine_numbers": "all"}, 9),
        ("jobs,machines\n1 2,2 2", {"machine_numbers": "eligible"}, 8),
        ("jobs,machines_by_gene\n2 1,M2 M3", {}, 8),
        ("jobs,machines_by_operation\n2 1,M2 M3", {}, 16),
        ("chromosome\n3 3 2 1", {}, 18),
        ("jobs,modes\n0 1,0 2", {}, 16),
    ],
)
def test_a_machine_is_a_label_a_number_or_a_place_among_the_eligible(graded, text, options, makespan):
    result = graded(text, OPEN, **options)
    assert (kinds(result), result.graded[0].objectives.makespan) == ([], makespan)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("jobs,machines\n1 2,2 2", "give --machine-numbers all or eligible, and give --index-base 0 or 1"),
        ("jobs,machines\n2 1,M2 M3", "name the column machines_by_gene or machines_by_operation$"),
        ("job,operation,machine,start\n1,1,2,0\n2,1,2,10", "give --machine-numbers"),
        ("jobs\n1 2", "no column for machines"),
        ("jobs,speeds\n1 2,1 1", "no column for machines"),
        ("job,operation,start\n1,1,0\n2,1,10", "no column for machine"),
    ],
)
def test_what_stays_open_is_asked(graded, text, question):
    with pytest.raises(InputError, match=question):
        graded(text, OPEN)


@pytest.mark.parametrize("text", ["jobs,machines\n1 2,M1 M1", "job,machine,operation,start\nJ1,M1,1,0\nJ2,M2,1,0"])
def test_a_machine_that_cannot_do_the_operation_is_a_violation(graded, text):
    (fault,) = graded(text, OPEN).violations
    assert fault[1:] == ("machine", "job 'J1' operation 1 is on machine 'M1' but needs 'M2' or 'M3'")


def test_m1_is_the_first_machine_where_the_file_counts_from_1(graded):
    instance = shop([[("M0", 1), ("M1", 2)]], [[("M1", 4), ("M2", 8)]])
    assert graded("job,op,machine,start,end\n1,1,M1,0,1\n2,1,M2,0,4", instance).graded[0].objectives.makespan == 4
    assert graded("job,op,machine,start\n0,0,M1,0\n1,0,M2,0", instance).graded[0].objectives.makespan == 8


def test_how_machines_were_read_is_said(graded):
    notes = " ".join(graded("jobs,machines\n1 2,0 0", OPEN).notes)
    assert "The machines are read as places among each operation's eligible machines" in notes


# B works from 0 to 1 and from 4 to 5, or, with J2 shifted right, from 3 to 5. It waits 3 min at 20 kW, or not at all.
WAITS = {"standby_power": {"A": 0, "B": 20}, "machines_on": "first-to-last"}
WAITING = shop([("A", (4, 15, 70)), ("B", (1, 60, 70))], [("B", (1, 60, 70))], **WAITS)


@pytest.mark.parametrize("decoder", ["insert", "append"])
@pytest.mark.parametrize(("energy", "words"), [(4, "are not shifted right"), (3, "are then shifted right")])
def test_claims_say_whether_a_decoder_shifts_right(graded, decoder, energy, words):
    result = graded(f"jobs,energy\n2 1 1,{energy}.000", WAITING, decoder=decoder)
    assert (kinds(result), result.graded[0].objectives.energy) == ([], pytest.approx(energy))
    assert words in " ".join(result.notes)


def test_a_ga_is_not_credited_with_a_shift_that_it_does_not_claim(graded):
    result = graded("jobs\n2 1 1", WAITING)
    assert result.graded[0].objectives.energy == pytest.approx(4)
    assert "not shifted right" in result.warnings[0]


def test_claims_under_another_rule_for_standby_are_false_and_the_rule_is_named(graded):
    # From 0 to 5, B works for 2 min and waits for 3.
    result = graded("job,operation,start,energy\n1,1,0,4.00\n1,2,4,\n2,1,3,", WAITING)
    assert kinds(result) == ["claim"]
    assert "They hold with --machines-on until-makespan." in str(result)


@pytest.mark.parametrize("text", ["job,operation,start\n1,1,0\n1,2,4\n2,1,2.5", "makespan,energy\n5.000,3.1667"])
def test_a_start_off_the_grid_is_no_contradiction(graded, text):
    result = graded(text, WAITING, solver="cpsat", order=1, objectives="makespan,energy")
    assert not result.violations
    assert result.graded[0].objectives == (5, pytest.approx(3 + 1 / 6, abs=1e-4), None)
    assert [gap.weights for gap in result.gaps] == [(1, 0, 0), (0, 1, 0)]


def test_a_point_between_those_of_the_grid_is_possible(graded):
    # C's wait of 2 min at 30 kW shrinks as J2 starts later there, which delays its end on D: the front is a line.
    one, long = (1, 60, 70), (3, 20, 70)
    instance = shop(
        [("A", long), ("C", one)],
        [("C", one), ("D", long)],
        standby_power={"A": 0, "C": 30, "D": 0},
        machines_on="first-to-last",
    )
    result = graded("makespan,energy\n4.500,4.750\n4.500,4.400", instance, solver="cpsat", order=1)
    assert [one.objectives[:2] for one in result.front.solutions] == [(4, 5), (5, 4.5), (6, 4)]
    assert [one.status for one in result.graded] == ["unverified", "impossible"]

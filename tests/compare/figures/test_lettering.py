import subprocess
import sys

import pytest
from matplotlib.text import Text

from spindleshop.compare.figures import box_plots, effect_plots, gantt_chart, lettering
from spindleshop.instances import Instance, Operation, Speed, build_schedule
from tests.compare.figures.handmade import LABELS, legend, svg, texts


def labelled_figures():
    operations = [Operation(label, 1, label, (Speed(label, 1), Speed("other", 2))) for label in LABELS]
    instance = Instance("labels", tuple(operations))
    rows = build_schedule(instance, range(len(LABELS)), [0] * len(LABELS))
    everything = " ".join(LABELS)
    return [
        gantt_chart(instance, {everything: rows}, title=everything),
        box_plots({everything: {label: [1] for label in LABELS}}, y_label=everything),
        effect_plots({"": {label: {label: 1} for label in LABELS}}, x_label=everything),
    ]


def test_labels_are_drawn_as_they_are_written():
    for figure in labelled_figures():
        # Mathematics would be set in italics, and \frac without arguments would raise.
        assert "Oblique" not in svg(figure)
        assert {"<b>", "$x$", "a_b & c", "_x"} <= set(texts(figure))


def test_chinese_is_set_in_an_installed_font():
    family = lettering.family_with("车")
    if family is None:
        pytest.skip("needs a font with Chinese letters")
    found = [text for text in labelled_figures()[0].findobj(Text) if "车床1" in text.get_text()]
    assert len(found) >= 5  # the title, the heading, the machine, the bar and the legend
    assert all(family in text.get_fontfamily() for text in found)


def test_without_such_a_font_the_code_points_are_shown(monkeypatch):
    monkeypatch.setattr(lettering, "_families", lambda: ["DejaVu Sans"])
    monkeypatch.setattr(lettering, "family_with", lettering.family_with.__wrapped__)
    figure = labelled_figures()[0]
    assert "#4 [U+8F66][U+5E8A]1" in legend(figure)
    assert "车" not in svg(figure)


def test_long_labels_keep_both_ends_and_control_characters_are_spelled_out():
    assert lettering.legible("the big lathe number 12", 10) == "the b…r 12"
    assert lettering.legible("a\nb") == r"a\nb"


def test_drawing_imports_no_pyplot_and_changes_no_setting(tmp_path):
    script = """if True:
        import sys, matplotlib
        # Read past RcParams, which would import pyplot to choose a backend.
        before = dict(dict.items(matplotlib.rcParams))
        from spindleshop.compare.figures import box_plots, write_report
        write_report(sys.argv[1], "title", [], figures={"box": box_plots({"a": {"b": [1]}})})
        print("matplotlib.pyplot" in sys.modules, before == dict(dict.items(matplotlib.rcParams)))
    """
    run = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True, timeout=120)
    assert run.stdout.split() == ["False", "True"], run.stderr

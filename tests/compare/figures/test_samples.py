import math

import pytest

from spindleshop.compare.figures import box_plots, effect_plots
from spindleshop.instances import InputError
from tests.compare.figures.handmade import legend, svg


def test_a_box_spans_the_quartiles_and_shows_every_run():
    first, second = box_plots({"GD": {"moga": [1, 2, 3, 4, 100], "nsga2": [7]}, "IGD": {"nsga2": [5, 6]}}).axes
    box = first.patches[0].get_bbox()
    assert (box.y0, box.y1) == (2, 4)
    _, caps, median, _ = first.collections[:4]
    assert [segment[0, 1] for segment in (*caps.get_segments(), *median.get_segments())] == [1, 4, 3]
    assert first.collections[3].get_offsets()[:, 1].tolist() == [1, 2, 3, 4, 100]
    assert [label.get_text() for label in first.get_xticklabels()] == ["moga", "nsga2"]
    assert first.patches[0].get_edgecolor() != first.patches[1].get_edgecolor() == second.patches[0].get_edgecolor()


def test_groups_without_numbers_keep_their_place():
    figure = box_plots({"GD": {"failed": [], "odd": [math.nan, 1, math.inf]}, "none": {}})
    assert figure.axes[0].collections[-1].get_offsets().tolist() == [[1, 1]]
    assert "failed" in svg(figure)


def test_an_effect_is_a_mean_with_students_interval():
    figure = effect_plots({"shop": {"MUTR 0.4": {"0.7": [1, 2, 3], "0.8": 5.0}, "MUTR 0.6": {"0.8": [4]}}})
    (line, _, (bars,)), (other, _, _) = figure.axes[0].containers
    assert list(line.get_ydata()) == [2, 5]
    margin = 4.3027 * 1 / math.sqrt(3)  # t with two degrees of freedom, and a standard deviation of 1
    assert bars.get_segments()[0][:, 1].tolist() == pytest.approx([2 - margin, 2 + margin], abs=1e-4)
    assert list(other.get_ydata()) == pytest.approx([math.nan, 4], nan_ok=True)
    assert legend(figure) == ["MUTR 0.4", "MUTR 0.6"]


@pytest.mark.parametrize("draw", [box_plots, effect_plots])
def test_no_panel_is_refused(draw):
    with pytest.raises(InputError, match="samples is empty"):
        draw({})

import io
import shutil
import subprocess

import pytest
from matplotlib.image import imread

from spindleshop.compare.figures import gantt_chart
from tests.compare.figures.handmade import FAST, SHOP, schedule


@pytest.fixture
def figure():
    return gantt_chart(SHOP, schedule(SHOP, FAST))


def test_a_pdf_that_the_user_saves_embeds_truetype_fonts(figure, tmp_path):
    figure.savefig(tmp_path / "chart.pdf")
    content = (tmp_path / "chart.pdf").read_bytes()
    assert b"/FontFile2" in content
    assert b"/Type3" not in content
    if not shutil.which("pdffonts"):
        pytest.skip("needs pdffonts, from poppler-utils")
    listed = subprocess.run(["pdffonts", tmp_path / "chart.pdf"], capture_output=True, text=True, check=True).stdout
    assert [line.split()[1:5] for line in listed.splitlines()[2:]] == [["CID", "TrueType", "Identity-H", "yes"]]


@pytest.mark.parametrize(("options", "pixels"), [({}, 7 * 300), ({"dpi": 50}, 7 * 50)])
def test_a_png_has_300_dpi_unless_the_user_says_otherwise(figure, tmp_path, options, pixels):
    figure.savefig(tmp_path / "chart.png", **options)
    assert imread(tmp_path / "chart.png").shape[1] == pixels


def test_a_notebook_gets_a_picture_without_a_backend(figure):
    png, metadata = figure._repr_png_()
    picture = imread(io.BytesIO(png))
    assert picture.shape[1] == 2 * metadata["width"]
    assert picture.std() > 0.05


def test_a_title_that_the_user_asks_for_is_in_the_picture():
    assert gantt_chart(SHOP, schedule(SHOP, FAST), title="Monday").get_suptitle() == "Monday"

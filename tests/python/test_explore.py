"""The page, in headless Chromium."""

import os
import shutil

import numpy as np
import pytest

import mokp

WHERE_IS = """([x, y]) => {
    const plot = document.getElementById("plot"), { xaxis, yaxis } = plot._fullLayout;
    const { left, top } = plot.getBoundingClientRect();
    return [left + xaxis._offset + xaxis.l2p(x), top + yaxis._offset + yaxis.l2p(y)];
}"""


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if path is None and not os.environ.get("MOKP_NEED_BROWSER"):
        pytest.skip("the page is tested in Chromium, which is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a front's page, which may raise no error, open no dialog and fetch nothing."""
    page, trouble = (
        browser.new_context(offline=True, viewport={"width": 1400, "height": 800}).new_page(),
        [],
    )
    for event in ("pageerror", "dialog"):
        page.on(event, lambda found: trouble.append(found))
    page.on(
        "request",
        lambda request: (
            request.url.startswith(("file:", "data:", "blob:")) or trouble.append(request.url)
        ),
    )

    def opened(front):
        front.explore(tmp_path / "front.html")
        page.goto((tmp_path / "front.html").as_uri())
        return page

    yield opened
    page.context.close()
    assert trouble == []


def click(page, front, row):
    x, y = page.evaluate(WHERE_IS, front.points[row, :2].tolist())
    page.wait_for_timeout(400)  # Two quick clicks would be a double click.
    page.mouse.move(x, y)
    page.wait_for_selector(".hovertext")
    page.mouse.click(x, y)
    page.wait_for_selector(f"th:has-text('point {row + 1}')")


def test_choosing_and_comparing_points_with_hostile_names(opened, examples):
    problem = mokp.read(examples / "small.in")
    names = [
        f"</script><script>alert({item})</script><img src=x onerror=alert(1)>" for item in range(16)
    ]
    front = mokp.solve(
        problem.replace(item_names=names, objective_names=["<a href='x'>npv</a>", "<!--"])
    )
    page = opened(front)
    assert page.text_content(".xtitle") == "<a href='x'>npv</a> (more is better)"
    click(page, front, 1)
    assert page.locator("#items li").all_text_contents() == list(front.items(1))
    click(page, front, 8)
    for list_id, here, there in (("only-a", 1, 8), ("only-b", 8, 1)):
        assert page.locator(f"#{list_id} li").all_text_contents() == [
            name for name in front.items(here) if name not in front.items(there)
        ]


def test_narrowing_down_a_front_of_over_50_000_points(opened):
    front = mokp.solve(mokp.generate("bazgan-a", n_items=200, n_objectives=3, seed=1))
    assert len(front) > 50_000
    page = opened(front)
    assert page.text_content("#shown").startswith(f"{len(front):,} of")
    level = int(front.points[5, 0])
    page.locator("input[type=number]").first.fill(str(level))
    page.wait_for_selector(
        f"#shown:has-text('{np.sum(front.points[:, 0] >= level)} of {len(front):,}')"
    )
    click(page, front, 0)
    assert page.locator("#items li").all_text_contents() == list(front.items(0))


def test_an_empty_front_says_so(opened):
    page = opened(mokp.solve(mokp.Problem([[1, 1]], [2], 1, lower=1)))
    assert page.text_content("h1").startswith("No feasible solution")


def test_the_command_writes_one_file(cli, examples, tmp_path):
    assert cli("explore", examples / "small.in", "-o", tmp_path / "page.html").returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["page.html"]

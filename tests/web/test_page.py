"""The workbench in a real browser."""

import json
import re
import signal
import time

import pytest
from helpers import wait_for
from oracle import Universe, step_alone
from playwright.sync_api import expect

from lifedsl.base.errors import Source
from lifedsl.base.limits import DEFAULT_LIMITS
from lifedsl.base.resources import gallery
from lifedsl.life.formats.rle import read_rle

expect.set_options(timeout=30_000)


def point_of(page, side, x, y):
    box = page.locator("#board").bounding_box()
    return box["x"] + (x + 0.5) * box["width"] / side, box["y"] + (y + 0.5) * box["height"] / side


def drag(page, side, start, end):
    page.mouse.move(*point_of(page, side, *start))
    page.mouse.down()
    page.mouse.move(*point_of(page, side, *end))
    page.mouse.up()


def write(page, text, last=1):
    """And wait for its board."""
    page.fill("#text", "board")
    expect(page.locator("#board")).to_have_class("stale")
    page.fill("#text", text)
    expect(page.locator("#board")).not_to_have_class("stale")
    expect(page.locator("#time")).to_have_attribute("max", str(last))


@pytest.mark.slow
def test_a_newcomer_paints_a_shape_and_copies_its_parent(page, bench, cli):
    page.get_by_role("button", name="Clear").click()
    drag(page, 16, (4, 6), (9, 6))
    drag(page, 16, (9, 7), (9, 9))
    shape = {(x, 6) for x in range(4, 10)} | {(9, y) for y in range(7, 10)}
    expect(page.locator("#text")).to_have_value(re.compile(r"oooooo\n( +\.{5}o\n){3}"))
    page.get_by_role("button", name="Run").click()
    page.get_by_role("button", name="Copy RLE").click()
    expect(page.locator("#notice")).to_contain_text("Copied")
    parent = read_rle(Source("", page.evaluate("navigator.clipboard.readText()")), DEFAULT_LIMITS).live
    assert step_alone(Universe(1, 1), parent) == shape
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#label")).to_have_text("gen 1, pop 9")
    page.keyboard.press("Control+s")
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("Saved")
    [solution] = cli("run", bench.folder / "search.life", "--format", "json").json["solutions"]
    assert set(map(tuple, solution["generations"][1])) == shape


@pytest.mark.slow
def test_every_control_is_an_edit_that_undo_takes_back(page):
    text = page.locator("#text")
    write(page, start := "param n = 6  # a side\nboard n x n\n")
    page.fill("#time", "0")
    page.locator("#board").focus()
    for key in ("ArrowLeft", "Space", "ArrowDown", "ArrowRight", "Space"):
        page.keyboard.press(key)
    expect(text).to_have_value(painted := start + "require gen(0) matches picture {\n    o?\n    ?o\n} at (2, 3)\n")
    page.select_option("#target", label="a new region…")
    page.keyboard.press("Enter")
    expect(page.locator("#target")).to_have_value("zone")
    drag(page, 6, (1, 1), (3, 1))
    expect(text).to_have_value(painted.replace(start, start + "let zone = picture {\n    ooo\n} at (1, 1)\n"))
    page.select_option("#use-solver", "glucose3")
    page.get_by_label("n", exact=True).fill("7")
    expect(text).to_have_value(re.compile(r"^param n = 7  # a side\n[\s\S]*solver glucose3\n$"))
    page.select_option("#use-solver", "")
    expect(text).not_to_have_value(re.compile("use"))
    for _ in range(5):
        page.keyboard.press("Control+z")
    expect(text).to_have_value(painted)
    page.keyboard.press("Control+Shift+z")
    expect(text).to_have_value(re.compile("let zone"))


@pytest.mark.slow
def test_pasting_from_golly(page):
    write(page, start := "rule /2/3\nboard 5x5\n")
    page.evaluate("navigator.clipboard.writeText('x = 3, y = 2, rule = B3/S23\\nbo$3o!')")
    page.locator("#board").focus()
    page.keyboard.press("Control+v")
    expect(page.locator("#text")).to_have_value(
        start + "require gen(1) matches picture {\n    .o.\n    ooo\n} at (1, 1)\n"
    )
    page.click("#undo")
    for pasted, told in [
        ("9o!", "the board only 5x5"),
        ("hello", "not a pattern"),
        ("x = 2, y = 1, rule = /2/3\nAB!", ""),
    ]:
        page.click("#paste")
        page.fill("#lines", pasted)
        page.click("#accept")
        expect(page.locator("#notice")).to_contain_text(told)
    expect(page.locator("#text")).to_have_value(start + 'require shows(1, rle "x = 2, y = 1 AB!" at (1, 2))\n')


@pytest.mark.slow
def test_mistakes_and_conflicts_are_marked_and_text_stays_text(page):
    markup = "<img src=x onerror=window.attacked=1>"
    page.fill("#text", f'board 4x4\nrequire gen(0) == file "{markup}"')
    expect(page.locator("#problems")).to_contain_text("Line 2")
    expect(page.locator("#colours .error")).to_contain_text(markup)
    write(page, f"board 4x4\nperiod 1\nrequire dead(0, 0, 0)\nrequire count(gen(0)) == 3  # {markup}\n")
    page.keyboard.press("Control+Enter")
    page.get_by_role("button", name="Show which lines conflict").click()
    expect(page.locator("#colours .conflict")).to_have_text(["period 1", f"require count(gen(0)) == 3  # {markup}"])
    expect(page.locator("#explanation")).to_contain_text(markup)
    assert page.locator("img").count() == 0 and page.evaluate("window.attacked") is None


@pytest.mark.slow
def test_stopping_keeps_the_best_and_dismissing_stops_too(page, bench):
    write(page, "board 15x15\nperiod 2\nmaximize count(gen(0))", last=2)
    page.click("#run")
    expect(page.locator("#title")).to_have_text("The best so far")
    expect(page.locator("#verdict")).to_contain_text("none better than")
    expect(page.locator("#attempts")).to_contain_text("conflicts")
    page.keyboard.press("Escape")
    expect(page.locator("#verdict")).to_contain_text("Interrupted: the best so far")
    expect(page.locator("#title")).to_have_text("Solution 1")
    wait_for(lambda: not bench.busy_children())
    page.click("#run")
    expect(page.locator("#attempts")).to_contain_text("conflicts")
    page.click("#dismiss")
    page.click("#accept")
    expect(page.locator("#searches option")).to_have_text(["none", "1: not saved"])
    wait_for(lambda: not bench.busy_children())


@pytest.mark.slow
def test_nothing_is_lost_or_overwritten_unasked(serve, page, tmp_path):
    (path := tmp_path / "work" / "mine.life").write_text("board 3x3\n")
    page.goto(serve(path).address)
    expect(page.locator("#text")).to_have_value("board 3x3\n")
    page.fill("#text", "board 4x4\n")
    page.reload()
    expect(page.locator("#text")).to_have_value("board 4x4\n")
    page.select_option("#gallery", "glider")
    page.click("#decline")
    path.write_text("board 5x5\n")
    for button, kept in (("#decline", "board 5x5\n"), ("#accept", "board 4x4\n")):
        page.click("#save")
        expect(page.locator("#question")).to_contain_text("changed on disk")
        expect(page.locator("#on-disk")).to_have_text("board 5x5")
        page.click(button)
        wait_for(lambda kept=kept: path.read_text() == kept)
    for name, told in (("../out.life", "leads out"), ("v1.2", "/v1.2.life"), ("my spec", "/my spec.life'")):
        page.click("#save-as")
        page.fill("#line", name)
        page.click("#accept")
        expect(page.locator("#notice")).to_contain_text(told)


@pytest.mark.slow
def test_many_solutions_and_a_large_board(page):
    write(page, "board 4x4 walled\nfind 10000")
    page.click("#run")
    expect(page.locator("#count")).to_have_text("of 10,000")
    page.fill("#number", "9999")
    page.keyboard.press("Enter")
    expect(page.locator("#title")).to_have_text("Solution 9999")
    assert page.locator("canvas").count() == 10
    page.select_option("#format", "json")
    with page.expect_download() as download:
        page.click("#download")
    assert len(json.loads(download.value.path().read_text())["solutions"]) == 10000
    write(page, "board 100x100\n")
    drag(page, 100, (2, 2), (97, 97))
    expect(page.locator("#text")).to_have_value(re.compile("picture"))
    assert page.locator("#text").input_value().partition("{")[2].count("o") == 96


@pytest.mark.slow
def test_the_whole_gallery_opens_without_a_mistake(page):
    for name, text in gallery().items():
        page.fill("#text", "board")
        expect(page.locator("#board")).to_have_class("stale")
        page.select_option("#gallery", name)
        page.click("#accept")
        expect(page.locator("#text")).to_have_value(text)
        expect(page.locator("#board")).not_to_have_class("stale")
        assert page.locator("#colours div").all_text_contents() == text.split("\n")


@pytest.mark.slow
def test_a_text_past_the_limit_is_called_so_and_the_page_goes_on(browser, serve, tmp_path):
    page = browser.new_page()
    page.goto(serve(tmp_path, "--limit", "bytes=1000").address)
    page.locator("#advice", has_text="paint generation 1").wait_for()
    page.fill("#text", "#" * 20_000)
    expect(page.get_by_text("This text is too long: the limit is 1,000 bytes")).to_be_visible()
    write(page, "board 3x3\ntime 0..2", last=2)
    page.close()


@pytest.mark.slow
def test_the_board_says_why_it_does_not_paint(page):
    write(page, text := 'board 6x6\nrequire gen(1) matches apgcode "xs4_33"\n')
    expect(page.locator("#time-shown")).to_have_text("1")
    drag(page, 6, (0, 0), (0, 0))
    expect(page.locator("#notice")).to_contain_text("line 2 fixes the cell (0, 0)")
    page.click("#paste")
    page.fill("#lines", "x = 1, y = 1, rule = B36/S23\no!")
    page.click("#accept")
    expect(page.locator("#notice")).to_contain_text("for the rule B36/S23")
    page.fill("#text", text + "oops")
    expect(page.locator("#board")).to_have_class("stale")
    drag(page, 6, (4, 4), (4, 4))
    expect(page.locator("#notice")).to_contain_text("once the spec has no mistake")
    expect(page.locator("#text")).to_have_value(text + "oops")


@pytest.mark.slow
def test_another_files_board_is_not_left_to_paint_on(serve, page, tmp_path):
    (tmp_path / "work" / "broken.life").write_text("board\n")
    page.select_option("#files", "broken.life")  # which is listed without a reload
    expect(page.locator("#board")).to_have_attribute("width", "1")


@pytest.mark.slow
def test_stamping_zooming_and_playing_a_long_history(page):
    write(page, "board 40x40 growing\ntime 0..300\nrequire gen(0) == picture { . }\n", last=300)
    page.fill("#time", "0")
    page.select_option("#object", "glider")
    page.click("#turn")
    page.click("#phase")
    page.mouse.dblclick(*point_of(page, 40, 3, 4))
    expect(page.locator("#notice")).to_contain_text("already")
    assert page.locator("#text").input_value().count("turned") == 1
    expect(page.locator("#text")).to_have_value(re.compile(r'turned\(rle "obo\$b2o\$bo!", 1\) at \(3, 4\)'))
    width = page.locator("#board").bounding_box()["width"]
    page.click("#zoom-in")
    assert page.locator("#board").bounding_box()["width"] > 1.8 * width
    page.click("#run")
    expect(page.locator("#remarks")).to_have_text("gen 0 has glider")
    page.click("#play")
    expect(page.locator("#label")).to_have_text(re.compile(r"gen [3-9]\d, pop 5"), timeout=10_000)
    page.fill("#frame", "300")
    # The glider is far off the board by now, and still drawn in cells of several pixels.
    colours = "c => new Set(new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width, c.height).data.buffer)).size"
    assert page.locator("#shown").evaluate(colours) >= 3


@pytest.mark.slow
def test_a_reload_keeps_the_search_and_results_belong_to_their_text(page, bench):
    write(page, text := "board 15x15\nperiod 2\nmaximize count(gen(0))", last=2)
    page.click("#run")
    expect(page.locator("#title")).to_have_text("The best so far")
    asked = []
    page.on("dialog", lambda dialog: asked.append(dialog.type) or dialog.accept())
    page.reload()
    expect(page.locator("#attempts")).to_contain_text("conflicts")
    page.click("#stop")
    expect(page.locator("#title")).to_have_text("Solution 1")
    page.reload()
    expect(page.locator("#title")).to_have_text("Solution 1")
    expect(page.locator("#text")).to_have_value(text)
    expect(page.locator("#stale")).to_be_hidden()
    page.fill("#text", text.replace("2", "3"))
    expect(page.locator("#stale")).to_be_visible()
    assert asked[0] == "beforeunload"


@pytest.mark.slow
def test_the_verdict_comes_back_after_an_explanation(page):
    write(page, "board 4x4\nperiod 3", last=3)
    page.click("#run")
    page.click("#explain")
    expect(page.locator("#explanation")).to_contain_text("period 3")
    expect(page.locator("#verdict")).to_have_text("No solution: proved impossible")
    expect(page.locator("#download")).to_be_hidden()
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(marks := page.locator("#colours .conflict")).to_have_text(["period 3"])
    page.fill("#text", "board 4x4\nperiod 2")
    expect(marks).to_have_count(0)
    page.click("#undo")
    expect(marks).to_have_text(["period 3"])
    write(page, "board 3x3\nperiod 4 flip_x", last=4)
    page.click("#run")
    expect(page.locator("#verdict")).to_have_text("No solution: proved impossible")


@pytest.mark.slow
def test_drafts_follow_the_disk_and_the_folder(serve, page, tmp_path):
    (path := tmp_path / "work" / "mine.life").write_text("board 3x3\n")
    page.goto((bench := serve(path)).address)
    expect(page.locator("#text")).to_have_value("board 3x3\n")
    path.write_text("board 4x4\n")
    page.reload()
    expect(page.locator("#text")).to_have_value("board 4x4\n")
    page.fill("#text", "board 5x5\n")
    page.evaluate("for (const _ of [1, 2]) document.getElementById('save').click()")
    expect(page.locator("#notice")).to_contain_text("Saved")
    page.fill("#text", "board 24x24\nperiod 19\n")
    expect(page.locator("#dialog")).to_be_hidden()
    path.write_text("board 6x6\n")
    page.reload()
    expect(page.locator("#on-disk")).to_have_text("board 6x6")
    page.click("#decline")
    page.click("#run")
    expect(page.locator("#attempts")).not_to_be_empty()
    bench.process.send_signal(signal.SIGINT)
    expect(page.locator("#verdict")).to_contain_text("The server has ended")
    bench.process.wait()
    (tmp_path / "other").mkdir()
    page.goto(serve(tmp_path / "other", "--port", re.search(r":(\d+)/", bench.address)[1]).address)
    expect(page.locator("#name")).to_have_text("not saved")
    expect(page.locator("#text")).to_have_value("board 24x24\nperiod 19\n")


@pytest.mark.slow
def test_feedback_is_in_sight(page):
    page.set_viewport_size({"width": 500, "height": 500})
    page.click("#save")
    assert page.locator("#line").evaluate("field => [field.selectionStart, field.selectionEnd]") == [
        0,
        len("search.life"),
    ]
    page.click("#decline")
    write(page, "board 4x4 walled\nfind 3000")
    page.click("#run")
    page.select_option("#format", "html")
    page.click("#download")
    expect(page.locator("#notice", has_text="Making the file")).to_be_in_viewport()


SLOW_SEARCH = "board 15x15\nperiod 2\nmaximize count(gen(0))"
# Keeps each socket, so that a test can cut it, and can hold back the requests of one kind.
WATCH_SOCKETS = """
window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(address) { super(address); sockets.push(this); }
  send(message) {
    setTimeout(() => this.readyState === 1 && super.send(message), message.includes(`"${window.slow}"`) ? 700 : 0);
  }
};
"""


def watch_sockets(page, slow=None):
    page.add_init_script(WATCH_SOCKETS)
    page.reload()
    page.locator("#advice", has_text="paint generation 1").wait_for()
    page.evaluate("kind => { window.slow = kind; }", slow)


@pytest.mark.slow
def test_two_pages_that_share_their_storage_keep_their_own_searches(page):
    write(page, SLOW_SEARCH, last=2)
    page.click("#run")
    expect(page.locator("#title")).to_have_text("The best so far")
    with page.expect_popup() as popup:  # it starts with a copy of the session storage, as a duplicated tab does
        page.evaluate("open(location.href)")
    expect((twin := popup.value).locator("#title")).to_have_text("The best so far")
    write(twin, other := "board 2x2\nperiod 1")
    twin.click("#run")
    expect(twin.locator("#caption")).to_have_text("xs4_33")
    expect(twin.locator("#others")).to_have_text("Also running: search 1.")
    twin.close()
    page.click("#stop")
    expect(page.locator("#verdict")).to_contain_text("Interrupted: the best so far")
    with page.expect_download() as download:
        page.click("#download")
    assert "x = 15, y = 15" in download.value.path().read_text()
    page.select_option("#searches", "2")
    expect(page.locator("#caption")).to_have_text("xs4_33")
    page.click("#reopen")
    expect(page.locator("#text")).to_have_value(other)
    expect(page.locator("#stale")).to_be_hidden()


@pytest.mark.slow
def test_a_search_outlasts_every_page(browser, bench):
    (page := browser.new_page()).goto(bench.address)
    write(page, SLOW_SEARCH, last=2)
    page.click("#run")
    expect(page.locator("#title")).to_have_text("The best so far")
    page.close()
    time.sleep(11)
    (page := browser.new_page()).goto(bench.address)
    page.select_option("#searches", label="1: not saved, running")
    page.click("#stop")
    expect(page.locator("#title")).to_have_text("Solution 1")
    page.close()


@pytest.mark.slow
def test_a_dropped_socket_comes_back_with_its_search_and_its_stroke(page):
    watch_sockets(page, slow="paint")
    write(page, SLOW_SEARCH, last=2)
    page.click("#run")
    expect(page.locator("#title")).to_have_text("The best so far")
    drag(page, 15, (3, 3), (3, 3))
    page.evaluate("sockets[0].close()")
    expect(page.locator("#text")).to_have_value(re.compile(r"at \(3, 3\)"))
    page.click("#stop")
    expect(page.locator("#title")).to_have_text("Solution 1")
    assert page.evaluate("sockets.length") == 2


@pytest.mark.slow
def test_the_page_asks_before_old_searches_go(page):
    write(page, "board 2x2\nperiod 1")
    for number in range(1, 21):
        page.click("#run")
        expect(page.locator("#searches")).to_have_value(f"{number}")
        expect(page.locator("#verdict")).to_contain_text("Found")
    for answer, kept in (("#decline", 20), ("#accept", 11)):
        page.click("#run")
        expect(page.locator("#question")).to_contain_text("20 searches at most")
        page.click(answer)
        expect(page.locator("#searches option")).to_have_count(1 + kept)


@pytest.mark.slow
def test_run_save_and_undo_wait_for_a_stroke(page, bench):
    watch_sockets(page, slow="paint")
    write(page, start := "board 2x2\ntime 0..0\nfind all\n", last=0)
    drag(page, 2, (0, 0), (0, 0))
    page.click("#run")
    expect(page.locator("#count")).to_have_text("of 8")
    drag(page, 2, (1, 0), (1, 0))
    page.click("#save")
    page.click("#accept")
    expect(page.locator("#notice")).to_contain_text("Saved")
    saved = (bench.folder / "search.life").read_text()
    assert saved == start + "require gen(0) matches picture {\n    oo\n}\n"
    drag(page, 2, (1, 1), (1, 1))
    page.click("#undo")
    expect(page.locator("#redo")).to_be_enabled()
    expect(page.locator("#text")).to_have_value(saved)


@pytest.mark.slow
def test_an_explanation_shows_its_progress(page):
    write(
        page,
        "board 22x22\nperiod 19\nrequire alive(0, 0, 0)\nrequire count(gen(0)) > 9\nrequire dead(0, 0, 19)",
        last=19,
    )
    page.click("#run")
    page.click("#explain")
    expect(page.locator("#verdict")).to_have_text(re.compile(r"conflict: \d lines left after"))


@pytest.mark.slow
def test_a_long_history_on_a_torus_is_drawn_on_the_torus(page):
    write(page, 'board 8x6 torus\ntime 0..40\nrequire gen(0) == rle "bo$2bo$3o!"', last=40)
    page.click("#run")
    page.fill("#frame", "20")
    width, height = page.locator("#shown").evaluate("canvas => [canvas.width - 1, canvas.height - 1]")
    assert width * 6 == height * 8


@pytest.mark.slow
def test_a_file_that_is_gone_is_called_so(serve, page, tmp_path):
    (path := tmp_path / "work" / "mine.life").write_text("board 3x3\n")
    page.goto(serve(path).address)
    expect(page.locator("#name")).to_have_text("mine.life")
    path.unlink()
    page.on("dialog", lambda dialog: dialog.accept())
    for _ in range(2):
        expect(page.locator("#notice")).to_contain_text("mine.life is gone")
        expect(page.locator("#name")).to_have_text("mine.life •")
        expect(page.locator("#text")).to_have_value("board 3x3\n")
        page.reload()


@pytest.mark.slow
def test_everything_can_be_read_in_a_narrow_window(page):
    page.set_viewport_size({"width": 900, "height": 700})
    text = 'include "std/objects"\nboard 9x9\ntime 0..0\nunknown s is 4 of placed(orientations(boat), board)\n'
    write(page, f"{text}require gen(0) == s\nuse engine sat\nhint block", last=0)
    expect(page.locator("#run")).to_be_in_viewport()
    page.click("#run")
    expect(page.locator("#title")).to_be_in_viewport()
    page.evaluate("document.getElementById('notes').textContent = 'a long warning '.repeat(20)")
    for name in ("#caption", "#notes"):
        assert page.locator(name).evaluate("e => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight")


@pytest.mark.slow
def test_the_view_follows_the_keyboard_and_implied_cells_look_different(page):
    write(page, "board 60x60\ntime 0..0\nsymmetry D2|\nrequire alive(0, 0, 0)", last=0)
    for _ in range(2):
        page.click("#zoom-in")
    pixel = "(c, [x, y]) => `${c.getContext('2d').getImageData(x * (c.width - 1) / 60 + 2, y + 2, 1, 1).data}`"
    assert page.locator("#board").evaluate(pixel, [0, 0]) != page.locator("#board").evaluate(pixel, [59, 0])
    page.locator("#board").focus()
    for key in ["ArrowRight"] * 30 + ["ArrowUp"] * 30:
        page.keyboard.press(key)
    expect(page.locator("#where")).to_have_text("(59, 0) alive, implied")
    (x, y), easel = point_of(page, 60, 59, 0), page.locator("#easel").bounding_box()
    assert easel["x"] < x < easel["x"] + easel["width"] and easel["y"] < y < easel["y"] + easel["height"]


@pytest.mark.slow
@pytest.mark.parametrize("width", [820, 880, 900, 1100])
def test_the_board_stays_put_while_the_cursor_is_named(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    write(page, "board 30x30\n")
    top = page.locator("#easel").bounding_box()["y"]
    page.locator("#board").focus()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#where")).to_have_text("(16, 15) open")
    assert page.locator("#easel").bounding_box()["y"] == top
    assert page.locator("#where").evaluate("e => e.scrollWidth <= e.clientWidth")


@pytest.mark.slow
def test_run_shows_the_board_of_a_file_that_has_changed(page, bench):
    (path := bench.folder / "p.rle").write_text("2o$2o!")
    write(page, 'board 4x4\ntime 0..0\nrequire gen(0) == file "p.rle"', last=0)
    before = page.locator("#board").evaluate("canvas => canvas.toDataURL()")
    path.write_text("3o!")
    page.click("#run")
    wait_for(lambda: page.locator("#board").evaluate("canvas => canvas.toDataURL()") != before)


@pytest.mark.slow
def test_a_field_that_is_left_shows_the_value_of_the_text(page):
    write(page, "param n = 4\nparam k = (1)\nboard n x n\n")
    for name, typed, value in (("n", "", "4"), ("k", "(1 +", "(1)")):
        page.get_by_label(name, exact=True).fill(typed)
        page.keyboard.press("Tab")
        expect(page.get_by_label(name, exact=True)).to_have_value(value)


@pytest.mark.slow
def test_a_pasted_shows_line_counts_as_stated(page):
    write(
        page,
        (start := "rule /2/3\nboard 5x5\ntime 0..0\n") + 'require shows(0, rle "x = 2, y = 1 AB!" at (2, 2))\n',
        last=0,
    )
    expect(page.locator("#advice")).not_to_contain_text("Small cells")
    drag(page, 5, (2, 2), (2, 2))
    expect(page.locator("#text")).to_have_value(start)

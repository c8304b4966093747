"""The page, as files that the tests write, in headless Chromium."""

import json
import os
import shutil
from functools import partial
from pathlib import Path

import hypernetx as hnx
import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect, sync_playwright

import hnx_percolation as hp

ODD = [
    "</script><b>x",
    '<img src=x onerror="window.hit=1">',
    "<!--<script>",
    "$data ${x} \u2028&amp;",
]


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        stop = pytest.fail if os.environ.get("HNX_PERCOLATION_REQUIRE_BROWSER") else pytest.skip
        stop("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture
def visit(browser):
    """Open a file. By the end of the test, it must have raised nothing and asked for nothing."""
    context, troubles = browser.new_context(offline=True, reduced_motion="reduce"), []
    page = context.new_page()
    page.on("pageerror", troubles.append)
    page.on(
        "console",
        lambda message: troubles.append(message.text) if message.type == "error" else None,
    )
    page.on("request", lambda x: None if x.url.startswith("file:") else troubles.append(x.url))

    def open_file(name):
        page.goto(Path(name).resolve().as_uri())
        return page

    yield open_file
    context.close()
    assert troubles == []


@pytest.fixture
def page(visit, lesmis):
    hp.write_html(lesmis, hp.large_edge_communities(lesmis, 4), "a.html", names={0: "Students"})
    page = visit("a.html")
    page.wait_for_selector("#map[data-view]")
    return page


def view(page):
    page.evaluate(
        "async () => { for (const _ of 'abcd') await new Promise(requestAnimationFrame) }"
    )
    return json.loads(page.get_attribute("#map", "data-view"))


def middle(page):
    box = page.locator("#map").bounding_box()
    return box["width"] / 2, box["height"] / 2


def on_screen(page, label):
    shown, (x, y) = view(page), middle(page)
    nodes = json.loads(page.text_content("#data"))["nodes"]
    node, scale = nodes["label"].index(label), shown["zoom"] * 0.92 * min(x, y)
    return x + (nodes["x"][node] - shown["x"]) * scale, y + (shown["y"] - nodes["y"][node]) * scale


def text_of_the_saved_picture(page):
    page.evaluate(
        """() => {
          const prototype = CanvasRenderingContext2D.prototype, fillText = prototype.fillText;
          window.written = [];
          prototype.fillText = function (text, ...rest) {
            window.written.push(text);
            fillText.call(this, text, ...rest);
          };
        }"""
    )
    with page.expect_download():
        page.click("#save")
    return page.evaluate("window.written")


@pytest.mark.slow
def test_search_flies_to_a_node_which_hover_and_click_then_find(page, lesmis):
    page.fill("#search", "THENARDIER")
    nodes = page.locator("#results > div").first
    expect(nodes.locator(".name")).to_have_text(["Thénardier", "Madame Thénardier"])
    page.press("#search", "Enter")
    assert view(page)["zoom"] > 1
    page.keyboard.press("Escape")
    expect(page.locator("#details")).to_be_hidden()
    assert view(page) == {"x": 0, "y": 0, "zoom": 1}
    place = on_screen(page, "Thénardier")
    page.mouse.move(*place)
    expect(page.locator("#tip")).to_have_text("Thénardier")
    page.mouse.click(*place)
    row = hp.node_table(lesmis, hp.large_edge_communities(lesmis, 4)).loc["Thénardier"]
    expect(page.locator("#details h2")).to_have_text("Thénardier")
    for text in (
        f"{row['degree']} hyperedges",
        f"c{row['main']}:",
        "Jean Valjean · ",
    ):
        expect(page.locator("#details")).to_contain_text(text)


@pytest.mark.slow
def test_zoom_and_pan(page):
    page.mouse.move(*middle(page))
    page.mouse.wheel(0, -400)
    zoomed = view(page)
    assert zoomed["zoom"] > 2
    page.mouse.down()
    page.mouse.move(10, middle(page)[1])
    page.mouse.up()
    assert (view(page)["x"] > zoomed["x"], view(page)["zoom"]) == (True, zoomed["zoom"])
    page.click("#zoom-all")
    assert view(page) == {"x": 0, "y": 0, "zoom": 1}


@pytest.mark.slow
def test_the_list_works_from_the_keyboard_in_a_narrow_window(page, lesmis):
    page.set_viewport_size({"width": 360, "height": 640})
    view(page)
    before = page.locator("#map").screenshot()
    page.focus("#search")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#details h2")).to_have_text("c0: Students")
    top = hp.community_table(lesmis, hp.large_edge_communities(lesmis, 4))["top"][0]
    assert page.locator("#details .name").all_text_contents()[:5] == top
    expect(page.locator("#details h3")).to_contain_text(["Members", "Typical", "Neighbours"])
    view(page)
    assert page.locator("#map").screenshot() != before
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.slow
def test_labels_stay_text_and_two_pages_in_a_notebook_do_not_clash(visit):
    H = hp.EdgeList.from_frame(pd.DataFrame({"who": [ODD], "title": ODD[:1]}), node_col="who")
    odd = hp.explore(H, [ODD], names={0: ODD[1]}, edge_label="title")
    cells = odd._repr_html_() + hp.explore([[1, 2]], [{1, 2}])._repr_html_()
    Path("notebook.html").write_text(f"<meta charset=utf-8>{cells}", "utf-8")
    page = visit("notebook.html")
    first, second = (page.locator("iframe").nth(at).content_frame for at in range(2))
    first.locator("#communities button").click()
    expect(first.locator("#details h2")).to_have_text(f"c0: {ODD[1]}")
    assert first.locator("#details .name").all_text_contents() == [*sorted(ODD), ODD[0]]
    expect(second.locator("#communities .name")).to_have_text("c0: 1, 2")
    expect(second.locator("#details")).to_be_hidden()
    assert [frame.locator("img, b").count() for frame in page.frames] == [0, 0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("H", [[], [[1]], [["\ud800", (1, 2)], []]])
def test_next_to_nothing_opens(visit, H):
    hp.write_html(H, [], "a.html")
    expect(visit("a.html").locator("#communities")).to_contain_text("0 communities")


def test_the_file_stays_small_and_has_the_limits_of_pictures(monkeypatch):
    monkeypatch.setattr("hnx_percolation.drawing._page.data._MAX_EDGE_BYTES", 50_000)
    edges = hp.modular_edges(200, 2, edges_per_size=2000, seed=1)
    hp.write_html(edges, hp.Cover.from_node_property(edges), "a.html")
    assert Path("a.html").stat().st_size < 200_000
    with pytest.raises(hp.LimitError, match="at most 50,000 nodes"):
        hp.explore([[node] for node in range(50_001)], [])
    with pytest.raises(ValueError, match="must end in .html"):
        hp.write_html(edges, [], "a.csv")


@pytest.fixture
def films(visit):
    frame = pd.DataFrame(
        {
            "cast": [
                ["Ann", "Bo"],
                ["Ann", "Bo", "Cy"],
                ["Cy", "Di"],
                ["Ed", "Flo"],
                ["Flo", "Gus"],
            ],
            "title": ["Dust", "More Dust", "Rain", "Night", "Late Night"],
            "year": [1930, 1940, 1950, 1990, 2000],
            ODD[1]: [ODD[0]] * 3 + ["Horror"] * 2,
        }
    )
    H = hp.EdgeList.from_frame(frame, node_col="cast")
    options = {"title": ODD[0], "nouns": ("actors", "films"), "properties": ["year", ODD[1]]}
    hp.write_html(H, hp.large_edge_communities(H, 2), "a.html", edge_label="title", **options)
    return visit("a.html")


@pytest.mark.slow
def test_the_page_has_a_title_the_datas_nouns_and_its_properties_as_text(films):
    assert films.title() == films.text_content("h1") == ODD[0]
    films.locator("#communities button").first.click()
    expect(films.locator("#details")).to_contain_text("4 actors in 3 films")
    assert films.locator("#details dl > *").all_text_contents() == [
        "median year",
        "1940",
        ODD[1],
        f"{ODD[0]} (100%)",
    ]
    assert films.locator("img, b").count() == 0
    assert not {"node", "hyperedge"} & set(
        films.inner_text("body").lower().replace("s ", " ").split()
    )


@pytest.mark.slow
def test_the_search_finds_hyperedges_and_a_node_lights_up_its_neighbours(films):
    films.fill("#search", "dust")
    expect(films.locator("#results .name")).to_have_text(["Dust", "More Dust"])
    films.locator("#results button").last.click()
    assert sorted(films.locator("#details .name").all_text_contents()) == ["Ann", "Bo", "Cy"]
    films.fill("#search", "Di")
    films.press("#search", "Enter")
    expect(films.locator("#details")).to_contain_text("1 film, 1 community")
    expect(films.locator("#map")).to_have_attribute("data-lit", "2")


@pytest.mark.slow
def test_a_number_colours_the_nodes_and_the_saved_picture_has_its_key(films):
    def saved():
        with films.expect_download() as download:
            films.click("#save")
        return imread(download.value.path(), "png")

    by_community = saved()
    films.select_option("#colouring", label="Colour by year")
    expect(films.locator("#colour-bar")).to_contain_text("year, mean of its films")
    assert films.locator("#ticks span").all_text_contents() == [
        "1935",
        "1967",
        "1999 or later",
    ]
    by_year = saved()
    assert by_year.shape[1] == 4000
    height = min(len(by_year), len(by_community))  # the colour bar takes some of the map's room
    by_year, by_community = by_year[:height], by_community[:height]
    for part in (slice(0, 2900), slice(3000, None)):  # the map, and the key
        assert by_year[:, part, :3].min() < 0.2
        assert (by_year[:, part] != by_community[:, part]).any()


@pytest.mark.slow
def test_the_saved_key_has_room_for_long_names(visit):
    name = "The long name of a community, with " + "more and " * 8 + "no end"
    hp.write_html([[1, 2, 3]], [{1, 2, 3}], "a.html", names={0: name})
    page = visit("a.html")
    assert f"c0 (3): {name}" in text_of_the_saved_picture(page)


@pytest.mark.parametrize("options", [{"title": 3}, {"nouns": "actors"}, {"nouns": ("a", "")}])
def test_bad_words(options):
    with pytest.raises(TypeError, match=f"{next(iter(options))} must be"):
        hp.explore([[1]], [], **options)


@pytest.mark.slow
def test_the_page_shows_dates_and_numbers_of_nodes(visit):
    nodes = {x: {"born": f"199{x}-05-01", "age": 10 * x} for x in (1, 2, 3)}
    H = hnx.Hypergraph({"e": [1, 2, 3]}, node_properties=nodes)
    hp.write_html(H, [[1, 2, 3]], "a.html", properties=["born", "age"])
    page = visit("a.html")
    page.locator("#communities button").first.click()
    shown = page.locator("#details dl > *")
    expect(shown).to_have_text(["median born", "1992-05-01", "median age", "20"])


@pytest.fixture
def cinema(visit):
    rows = [
        ("Alien", 1979, ["Roland Møller", "Frank Caliendo", "Al Ienna"]),
        ("Aliens", 1986, ["Burghart Klaußner", "Frank Caliendo"]),
        ("Æon Flux", 2005, ["Pat O'Brien", "Frank Caliendo", "Joann Lee"]),
        ("Ocean's Eleven", 2001, ["Joann Lee", "Ann Bell", "Annie Cole", "C#"]),
        ("Spider-Man", 2002, ["Joann Lee", "Annie Cole", "C"]),
        ("The Three Musketeers", 1948, ["Gene", "Lana"]),
        ("The Three Musketeers", 1993, ["Kiefer", "Tim"]),
    ]
    H = hp.EdgeList.from_frame(pd.DataFrame(rows, columns=["title", "year", "cast"]), None, "cast")
    options = {"edge_label": "title", "properties": ["year"], "names": {1: "Swashbucklers"}}
    hp.write_html(H, [rows[3][2], rows[5][2]], "a.html", **options)
    return visit("a.html")


@pytest.mark.slow
def test_search_ignores_punctuation_and_opens_the_best_match(cinema):
    for typed, right in {
        "roland moller": "Roland Møller",
        "aeon flux": "Æon Flux",
        "burghart klaussner": "Burghart Klaußner",
        "oceans eleven": "Ocean's Eleven",
        "o’brien": "Pat O'Brien",
        "o brien": "Pat O'Brien",
        "spiderman": "Spider-Man",
        "Alien": "Alien",
        "c#": "C#",
        "#": "C#",
        "swash": "c1: Swashbucklers",
        "C1": "c1: Swashbucklers",
    }.items():
        cinema.fill("#search", typed)
        cinema.press("#search", "Enter")
        expect(cinema.locator("#details h2")).to_have_text(right)
    cinema.fill("#search", "ann")
    found = cinema.locator("#results > div").first.locator(".name")
    expect(found).to_have_text(["Annie Cole", "Ann Bell", "Joann Lee"])


@pytest.mark.slow
def test_hyperedges_with_one_label_show_their_properties(cinema):
    cinema.fill("#search", "three musk")
    expect(cinema.locator("#results .about")).to_have_text(["1948", "1993"])
    cinema.locator("#results button").last.click()
    expect(cinema.locator("#details dl > *")).to_have_text(["year", "1993"])


@pytest.mark.slow
def test_after_back_the_menu_and_the_map_agree(cinema):
    cinema.select_option("#colouring", label="Colour by year")
    Path("other.html").write_text("<p>Elsewhere</p>")
    cinema.goto(Path("other.html").resolve().as_uri())
    cinema.go_back()
    view(cinema)
    is_by_year = cinema.input_value("#colouring") == "Colour by year"
    expect(cinema.locator("#colour-bar")).to_be_visible(visible=is_by_year)
    assert ("year, mean of its hyperedges" in text_of_the_saved_picture(cinema)) == is_by_year


@pytest.mark.slow
def test_the_view_holds_all_that_is_lit(page, lesmis):
    for node in ("Jean Valjean", "Favourite"):
        page.fill("#search", node)
        page.press("#search", "Enter")
        places = np.array([on_screen(page, other) for other in hp.neighborhood(lesmis, node)])
        shares = places / (2 * np.array(middle(page)))
        assert 0 < shares.min() < shares.max() < 1
    assert view(page)["zoom"] > 1


def written_on_the_map(page):
    """Each text of one painting, with its place."""
    view(page)
    page.evaluate(
        """() => {
          const prototype = CanvasRenderingContext2D.prototype, { fillText, clearRect } = prototype;
          prototype.clearRect = function (...all) { window.places = {}; clearRect.apply(this, all);
          }; prototype.fillText = function (text, x, y) {
            window.places[text] = [x, y];
            fillText.call(this, text, x, y);
          };
        }"""
    )
    page.click("#zoom-all")
    view(page)
    return page.evaluate("window.places")


@pytest.mark.slow
def test_a_click_opens_the_name_that_was_clicked(visit):
    H = hp.modular_edges(1500, 6, seed=1)
    hp.write_html(H, list(hp.Cover.from_node_property(H)), "a.html", names={5: "Last"})
    page = visit("a.html")
    places = written_on_the_map(page)
    assert sum(":" in text for text in places) == 5
    for text in list(places)[:20]:
        page.mouse.click(*places[text])
        title = page.text_content("#details h2")
        assert title in (text, f"c5: {text}") or (":" in text and title.startswith(text))
        page.click("#zoom-all")
        expect(page.locator("#details")).to_be_hidden()
        expect(page.locator("#map")).to_have_attribute("data-lit", "")
        view(page)


@pytest.mark.slow
def test_every_name_has_room_and_a_double_or_right_click_keeps_the_choice(visit, lesmis):
    names = {at: f"The group number {at}" for at in range(7)}
    hp.write_html(lesmis, hp.large_edge_communities(lesmis, 4), "a.html", names=names)
    page = visit("a.html")
    places = written_on_the_map(page)
    assert set(names.values()) <= set(places)
    page.mouse.move(*places[names[3]])
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        view(page)
    page.mouse.click(5, 5, button="right")
    expect(page.locator("#details h2")).to_have_text(f"c3: {names[3]}")


@pytest.mark.slow
def test_a_lit_node_is_picked_before_a_nearer_faded_one(page):
    document = Path("a.html").read_text("utf-8")
    given = page.text_content("#data")
    data = json.loads(given)
    nodes = data["nodes"]
    lit, faded = nodes["label"].index("Enjolras"), nodes["label"].index("Favourite")
    nodes["x"][faded], nodes["y"][faded] = nodes["x"][lit] + 0.004, nodes["y"][lit]
    Path("a.html").write_text(document.replace(given, json.dumps(data)), "utf-8")
    page.reload()
    page.locator("#communities button").first.click()
    page.mouse.click(*on_screen(page, "Favourite"))
    expect(page.locator("#details h2")).to_have_text("Enjolras")


@pytest.mark.slow
def test_a_share_counts_the_links_to_unassigned_nodes(visit):
    hp.write_html([["Ed", "Al"], ["Ed", "x", "y", "z"], ["Ed", "w"]], [{"Ed", "Al"}], "a.html")
    page = visit("a.html")
    page.fill("#search", "Ed")
    page.press("#search", "Enter")
    expect(page.locator("#details .note").first).to_have_text("33%")


@pytest.mark.slow
def test_the_other_hits_come_back(films):
    films.fill("#search", "dust")
    for go_back in (lambda: films.click("#search"), lambda: films.keyboard.press("Escape")):
        films.locator("#results button").last.click()
        expect(films.locator("#results")).to_be_hidden()
        go_back()
        expect(films.locator("#results .name:visible")).to_have_text(["Dust", "More Dust"])
    films.keyboard.press("Escape")
    expect(films.locator("#search")).to_have_value("")


@pytest.mark.slow
def test_escape_keeps_the_place_in_the_list_and_the_browser_keeps_its_keys(visit):
    H = [range(start, start + 30) for start in range(0, 2400, 30)]
    hp.write_html(H, H, "a.html")
    page = visit("a.html")
    page.evaluate("document.getElementById('panel').scrollTop = 900")
    page.locator("#communities button").nth(45).click()
    page.focus("#map")
    page.keyboard.press("Escape")
    assert page.evaluate("document.getElementById('panel').scrollTop") == 900
    page.keyboard.press("Control+=")
    assert view(page)["zoom"] == 1
    page.keyboard.press("=")
    assert view(page)["zoom"] == 1.5


def colour_at(page, label):
    x, y = map(round, on_screen(page, label))
    return page.evaluate(
        f"[...document.getElementById('map').getContext('2d').getImageData({x}, {y}, 1, 1).data]"
    )


@pytest.mark.slow
def test_added_nodes_are_paler_and_lit_grey_ones_stand_out(visit):
    H = [["a", "b"], ["b", "c"], ["d", "e"], ["x", "y"], ["v", "w"]]
    hp.write_html(H, hp.grow_communities(H, [{"a", "b"}, {"d", "e"}]), "a.html")
    page = visit("a.html")
    assert colour_at(page, "a")[0] + 80 < colour_at(page, "c")[0]
    page.locator("#communities button").first.click()
    expect(page.locator("#details h2")).to_have_text("c0: b, a, c")
    expect(page.locator("#details > div").nth(1)).to_contain_text(
        "Added to the core, with their hyperedgesc"
    )
    page.click("#zoom-all")
    page.mouse.click(*on_screen(page, "x"))
    assert colour_at(page, "y")[0] + 100 < colour_at(page, "v")[0]


@pytest.mark.slow
@pytest.mark.parametrize(("width", "height"), [(390, 720), (600, 360)])
def test_a_small_window_has_room_for_all_parts(films, width, height):
    films.set_viewport_size({"width": width, "height": height})
    films.select_option("#colouring", label="Colour by year")
    boxes = {
        x: films.locator(f"#{x}").bounding_box() for x in ("map", "zoom", "colour-bar", "panel")
    }
    assert min(boxes["zoom"]["y"], boxes["colour-bar"]["y"]) >= boxes["map"]["height"] > 200
    assert boxes["panel"]["height"] > 200
    assert films.evaluate("document.documentElement.scrollWidth") == width


@pytest.mark.slow
def test_the_ends_of_the_key_say_what_lies_past_them(visit):
    frame = pd.DataFrame(
        {"who": [[x] for x in range(101)], "year": range(1900, 2001), "cost": range(101)}
    )
    hp.write_html(
        hp.EdgeList.from_frame(frame, node_col="who"), [], "a.html", properties=["year", "cost"]
    )
    page = visit("a.html")
    page.select_option("#colouring", label="Colour by year")
    expect(page.locator("#ticks span")).to_have_text(["1902 or earlier", "1950", "1998 or later"])
    page.select_option("#colouring", label="Colour by cost")
    expect(page.locator("#ticks span")).to_have_text(["2 or less", "50", "98 or more"])


@pytest.mark.slow
def test_joined_values_are_listed(visit):
    frame = pd.DataFrame(
        {"who": [[1, 2], [2, 3]], "title": ["A", "B"], "genres": ["Farce;War", "War"]}
    )
    H = hp.EdgeList.from_frame(frame, node_col="who")
    hp.write_html(H, [[1, 2, 3]], "a.html", edge_label="title", properties=["genres"])
    page = visit("a.html")
    page.fill("#search", "A")
    expect(page.locator("#results .about")).to_have_text("Farce, War")


@pytest.mark.slow
def test_a_double_click_opens_that_same_row(page):
    row = page.locator("#communities button").nth(3)
    name = row.locator(".name").text_content()
    row.dblclick()
    expect(page.locator("#details h2")).to_have_text(name)


@pytest.mark.slow
def test_the_focus_stays_in_sight(visit):
    H = [range(start, start + 30) for start in range(0, 2400, 30)]
    hp.write_html(H, H, "a.html")
    page = visit("a.html")
    row = page.locator("#communities button").nth(60)
    row.focus()
    for key in ("Enter", "Escape"):
        page.keyboard.press(key)
        expect(page.locator(":focus")).to_be_in_viewport()
    expect(row).to_be_focused()


@pytest.mark.slow
def test_the_key_explains_grey(page):
    expect(page.locator("#unassigned")).to_contain_text("in no community")
    assert "in no community" in text_of_the_saved_picture(page)


def test_the_table_the_picture_and_the_page_lead_with_the_same_members():
    H = [["a", "b", "z"], ["b", "z", "a"], ["z", "other"], ["z", "more"]]
    cover = hp.large_edge_communities(H, 3)
    assert hp.community_table(H, cover)["top"][0] == ["a", "b", "z"]
    assert hp.draw_communities(H, cover).get_legend().get_texts()[0].get_text().endswith("a, b, z")
    hp.write_html(H, cover, "a.html")
    assert '"name":"a, b, z"' in Path("a.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("size", [(1280, 720), (390, 720)])
def test_the_busiest_have_names_and_each_dot_opens_its_node(visit, lesmis, size):
    hp.write_html(lesmis, hp.grow_communities(lesmis, hp.adaptive_communities(lesmis)), "a.html")
    page = visit("a.html")
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    assert {"Jean Valjean", "Enjolras", "Fantine", "Javert"} <= set(written_on_the_map(page))
    (x, y), nodes = middle(page), json.loads(page.text_content("#data"))["nodes"]
    for label, dx, dy in zip(nodes["label"], nodes["x"], nodes["y"], strict=True):
        page.mouse.move(x + 0.92 * min(x, y) * dx, y - 0.92 * min(x, y) * dy)
        assert page.text_content("#tip") == label


@pytest.mark.slow
@pytest.mark.parametrize("is_by_button", [True, False])
def test_back_returns_to_the_node_and_to_the_place_in_the_hits(page, is_by_button):
    go_back = partial(page.click, "#back") if is_by_button else page.go_back
    scrolled = partial(page.evaluate, "document.getElementById('panel').scrollTop")
    expect(page.locator("#back")).to_be_disabled()
    page.fill("#search", "e")
    page.locator("#results .more").first.click()
    hit = page.locator("#results button").nth(40)
    hit.scroll_into_view_if_needed()
    place, name = scrolled(), hit.locator(".name").text_content()
    hit.click()
    page.locator("#details button.row").last.click()
    expect(page.locator("#details h2")).not_to_have_text(name)
    go_back()
    expect(page.locator("#details h2")).to_have_text(name)
    go_back()
    expect(page.locator("#details")).to_be_hidden()
    assert scrolled() == place > 0
    page.click("#zoom-all")
    page.click("#search")
    expect(page.locator("#results")).to_be_visible()
    assert scrolled() == place


@pytest.mark.slow
def test_back_works_in_a_notebooks_frame(visit, lesmis):
    shown = hp.explore(lesmis, hp.large_edge_communities(lesmis, 4))._repr_html_()
    Path("a.html").write_text(f'<meta charset="utf-8">{shown}', "utf-8")
    frame = visit("a.html").frame_locator("iframe")
    frame.locator("#communities button").first.click()
    frame.locator("#details button.row").first.click()
    frame.locator("#back").click()
    expect(frame.locator("#details h2")).to_contain_text("c0: ")


@pytest.mark.slow
def test_the_panel_explains_itself(visit):
    casts = [["Al", "Bo", "Zed"], ["Al", "Bo", "Yul"], ["Cy", "Di"], ["Zed", "Cy", "Di"]]
    frame = pd.DataFrame({"cast": casts, "title": [*"PQRS"], "year": [1976, 1975, 1975, 1976]})
    H = hp.EdgeList.from_frame(frame, node_col="cast")
    cover = hp.grow_communities(H, [{"Al", "Bo"}, {"Cy", "Di"}])
    cover = cover.assign(report={"c0": False}, reason={"c0": "unstable"})
    about = {"edge_label": "title", "properties": ["year"], "nouns": ("actors", "films")}
    hp.write_html(H, cover, "a.html", **about)
    page = visit("a.html")
    page.locator("#communities button").first.click()
    details = page.locator("#details")
    expect(details.locator("dd")).to_have_text(["not to be reported", "unstable", "1975"])
    expect(details.locator("h3").first).to_contain_text("The core")
    dots = details.locator(".dot").evaluate_all("dots => dots.map(dot => dot.style.background)")
    assert dots[0] == dots[1] != dots[2]
    details.locator("button.row").first.click()
    expect(details).to_contain_text("counts half for each")
    expect(details.locator(".described .name")).to_have_text(["Q", "P"])
    page.select_option("#colouring", label="Colour by year")
    expect(page.locator("#panel .dot:visible")).to_have_count(0)
    hp.write_html(H, [{"Al", "Bo"}], "b.html", **about)
    visit("b.html").locator("#communities button").first.click()
    expect(details).to_contain_text("2 actors in 2 films")

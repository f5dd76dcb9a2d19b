"""Every number in a list is used, or is named as not used."""

import logging
import random

import pytest
from cut_lists import orders, read, read_each, stocks

from cutbench.model import InputError

LISTS = [
    [["Kerf", 3], ["Stock: 6000"], ["Name", "Length", "Qty"], ["Rail", 1450, 6], ["Post", 880, 4]],
    [["Stock"], ["Length", "Qty"], [6000, 9], ["Parts"], ["Länge", "Anzahl"], [1450, 6], [880, 4]],
    [["K", 3], ["S", 6000, 9], ["P", 1450, 6, "Rail"], ["P", 880, 4, "Post"]],
    [["Stock", 6000, 9, 40], ["Material", "Oak"], ["Length", "Qty"], [1450, 6], [880, 4]],
]
STRAYS = [["Sahausvara", "7319"], ["Luz de corte: 7319 mm"], ["# 隙間 7319"], ["7319", "Spalt"]]


@pytest.mark.parametrize("seed", range(100))
def test_a_stray_number_anywhere_is_named_with_its_line(tmp_path, caplog, seed):
    source = random.Random(seed)
    rows = [list(row) for row in source.choice(LISTS)]
    line = source.randint(1, len(rows))
    if source.random() < 0.5 or len(rows[line - 1]) == 1:
        rows.insert(line - 1, source.choice(STRAYS))
    else:
        rows[line - 1] += ["", "", "", *source.choice(STRAYS)]
    try:
        read(tmp_path, "\n".join(";".join(map(str, row)) for row in rows), stocks=())
    except InputError as error:
        told = str(error)
    else:
        told = "\n".join(r.getMessage() for r in caplog.records if r.levelno == logging.WARNING)
    assert f"line {line}" in told


def test_one_note_names_every_row_and_column_that_is_not_used(tmp_path, caplog):
    text = "Kerf;3;Haulage;25\nPacking;9\nLength;Qty;Angle\n1450;6;\n880;4;45"
    assert read(tmp_path, text).kerf == 3
    assert [r.getMessage() for r in caplog.records if r.levelno == logging.WARNING] == [
        "not used: line 1 ('Haulage 25'), line 2 ('Packing 9') and column 'Angle' (from line 5)"
    ]


def test_a_number_of_a_known_kind_is_named_without_a_warning(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    read(tmp_path, "Job 12\nLength,Qty,Angle\n1450,6,45")
    assert "not used: line 1 ('Job 12') and column 'Angle' (from line 3)" in caplog.text
    assert "WARNING" not in caplog.text


ROWS = "Name;Length;Qty\nRail;1450;6\nPost;880;4\n"


@pytest.mark.parametrize(
    "total",
    ["Yhteensä;2330;10", "Σ;12220;10", "Yhteensä;;10", "Kokku;12220;", ";Kokku;10", "Σ m;12,22;10"],
)
def test_a_total_is_known_by_its_arithmetic_whatever_it_is_called(tmp_path, caplog, total):
    assert orders(read(tmp_path, ROWS + total)) == [(1450, 6, "Rail"), (880, 4, "Post")]
    assert "line 4 is left out" in caplog.text


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("Name;Length;Qty\nSide;600;2\nEnd;400;2\nTop;1000;4", 8),
        (ROWS + "Beam;2330;10\nCap;300;1", 21),
        (ROWS + "P3;2330;10", 20),
        (ROWS + "Beam;2330;10\nTotal;;20", 20),
        ("Name;Length\nUpper;1730\nLower;1270\nStile;3000", 3),
    ],
)
def test_a_piece_that_may_add_up_by_chance_is_cut_with_a_warning(tmp_path, caplog, text, pieces):
    assert read(tmp_path, text).pieces == pieces
    assert "line 4 is cut as a piece" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "Name;Hossz;Db\nLéc;1200;2\nDeszka;800;3\nÖsszesen;2000;5",
        "Naam;Lengte;Aantal;Totale lengte\nA;1200;2;2400\nB;800;3;2400\nSamen;;5;4800",
    ],
)
def test_two_sums_show_a_total_even_of_round_numbers(tmp_path, text):
    assert read(tmp_path, text).pieces == 5


def test_a_piece_that_is_a_twelfth_of_the_rest_is_no_total(tmp_path, caplog):
    assert read(tmp_path, "Name;Length\nA;1730\nB;1270\nC;600\nD;300").pieces == 4
    assert "WARNING" not in caplog.text


def test_an_unknown_setting_that_has_the_shape_of_a_piece_gets_a_warning(tmp_path, caplog):
    read(tmp_path, "Namn;Längd\nA;1450\nB;880\n\nSågspår;3")
    assert "line 5 is cut as a piece, though it is far shorter" in caplog.text


def test_a_second_number_beside_that_of_the_job_gets_a_warning(tmp_path, caplog):
    read(tmp_path, "Auftrag 12 Sägespalt 3\nLänge;Anzahl\n1450;6")
    assert "not used: line 1" in caplog.text


@pytest.mark.parametrize(
    "footers", [("38x89: 2;2;3000", "38x140: 1;1;2400"), ("38x89 yht.;2;3000", "Total;1;2400")]
)
def test_the_footers_of_groups_are_totals(tmp_path, footers):
    rows = ["38x89;1;1730", "38x89;1;1270", footers[0], "38x140;1;2400", footers[1]]
    found = read_each(tmp_path, "\n".join(["Type;Count;Cut length", *rows]))
    assert {each.name: each.pieces for each in found} == {"38x89": 2, "38x140": 1}


@pytest.mark.parametrize(
    ("title", "first", "second", "stock"),
    [
        ("Description", "40x40", "60x30", "Description;Stock length\n40X40;6000\n60 x 30;4000"),
        ("Description", "40x40 leg", "60x30 rail", "Size;Stock length\n40x40;6000\n60x30;4000"),
        ("Profile", "40x40", "60x30", "Name;Stock length\nTube 40x40;6000\nTube 60x30;4000"),
        ("Material", "Oak", "Ash", "Name;Stock length\nOak board;6000\nAsh board;4000"),
        ("Foo", "T12", "T16", "Foo;Stock length\nT12;6000\nT16;4000\nT20;9000"),
        ("Material", "Tammi", "Koivu", "Puulaji;Stock length\nTammi;6000\nKoivu;4000"),
        ("Ø", "HA12", "HA16", "Barre;Stock length\nHA12;6000\nHA16;4000"),
        ("Colour", "black", "white", "Farbe;Stock length\nblack;6000\nwhite;4000"),
    ],
)
def test_what_separates_the_pieces_separates_the_stock(tmp_path, title, first, second, stock):
    text = f"Length;Qty;{title}\n1450;6;{first}\n880;4;{second}\n\n{stock}"
    found = [(each.pieces, stocks(each)) for each in read_each(tmp_path, text, stocks=())]
    assert found == [(6, [(6000, None, 6000)]), (4, [(4000, None, 4000)])]


@pytest.mark.parametrize(
    "text",
    [
        "Length;Width;;Stock length;Width\n1450;60;;4000;90\n880;90;;6000;60",
        "Oak;Stock;6000\nAsh;Stock;4000\nMaterial;Length\nOak;1450\nAsh;880",
    ],
)
def test_stock_outside_a_table_of_its_own_is_separated_too(tmp_path, caplog, text):
    assert [stocks(each)[0][0] for each in read_each(tmp_path, text, stocks=())] == [6000, 4000]
    assert "WARNING" not in caplog.text


def test_a_stocks_name_that_has_no_section_does_not_rule_it_out(tmp_path):
    text = "Description;Length\n40x40 leg;900\n\nDescription;Stock length\nLong bar;6000"
    assert stocks(read(tmp_path, text, stocks=())) == [(6000, None, 6000)]


def test_stock_of_a_section_that_no_piece_has_is_named_and_not_cut(tmp_path, caplog):
    text = "Description;Length\n40x40;900\n\nDescription;Stock length\n40x40;6000\n60x30;900"
    assert stocks(read(tmp_path, text, stocks=())) == [(6000, None, 6000)]
    assert "not used: line 6" in caplog.text


def test_one_size_of_stock_serves_only_the_pieces_that_can_be_planed_from_it(tmp_path):
    text = "Width;Length\n60;900\n90;800\nStock\nWidth;Length\n{};3000"
    assert len(read_each(tmp_path, text.format(100), stocks=())) == 2
    with pytest.raises(InputError, match="no stock is of the material '90'"):
        read_each(tmp_path, text.format(60), stocks=())


def test_a_remnant_without_a_price_is_free(tmp_path, caplog):
    text = "Stock;6000;;95\nLength;Qty\n900;1\nOffcuts\nID;Length;Price\nR1;1000;\nR2;2000;5"
    assert stocks(read(tmp_path, text, stocks=())) == [(6000, None, 95), (1000, 1, 0), (2000, 1, 5)]
    assert "WARNING" not in caplog.text


def test_an_instance_knows_its_whole_material(tmp_path):
    text = "Material;Thickness;Width;Length\nOak;20;60;900\nOak;20;90;800"
    found = {each.name: each.material for each in read_each(tmp_path, text)}
    assert found == {"Oak 60": "Oak 20x60", "Oak 90": "Oak 20x90"}


@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_material_on_the_first_row_of_a_group_holds_for_the_group(tmp_path, gap):
    text = f"Profile;Length;Qty\n40x40;900;2\n;700;1\n{gap}60x30;800;4\n;500;1"
    assert {each.name: each.pieces for each in read_each(tmp_path, text)} == {
        "40x40": 3,
        "60x30": 5,
    }


@pytest.mark.parametrize(
    ("first", "second", "warns"),
    [
        ("Tube 26.9 OD", "Tube 42.4 OD", True),
        ("Rohr 27", "Rohr 42", True),
        ("Round bar 12 mm", "Round bar 14 mm", True),
        ("M10 rod", "M12 rod", True),
        ("Shelf 1450 mm", "Shelf 880 mm", False),
        ("Shelf 1", "Shelf 2", False),
        ("Shelf 1450", "Shelf 880", False),
    ],
)
def test_labels_that_differ_in_a_size_get_a_warning(tmp_path, caplog, first, second, warns):
    read(tmp_path, f"Description;Length\n{first};1450\n{second};880")
    assert ("--columns material=Description --material each" in caplog.text) == warns


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("Name;Length;Qty\nSide;615;2\nEnd;420;2\nTop;1035;4", 8),
        ("Length;Qty\n437;1\n725;1\n1162;2", 4),
        ("Name;Length;Qty\nStile;1150;2\nRail;650;2\nBrace;300;4", 8),
        ("Name;Length (in);Qty\nStile;35;2\nRail;13;2\nBrace;8;4", 8),
        ("Name;Length\nA;437\nB;725\nC;310\nD;1472", 4),
        ("Length;Qty;Note\n600;2;mitre\n400;2;mitre\n1000;4;", 8),
        ("Profile;Length;Qty\n40x40;900;2\n;1800;2", 4),
        (ROWS.replace("Qty", "Qty;Notes") + "Cap;300;10;10 in total", 20),
        ("Length;Qty;Angle\n600;2;45\n300;2;45\n900;4;", 8),
        ("Name;Length;Qty\nShelf;600;2\nDivider;300;4\nSide;900;6", 12),
        ("Name;Length;Qty\nShelf;400;2\nDivider;200;2\nSide;1200;4", 8),
    ],
)
def test_an_ordinary_last_piece_is_never_taken_for_a_total(tmp_path, text, pieces):
    assert read(tmp_path, text).pieces == pieces


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("Length\n437\n725\n310\n200\n1672", 4),
        ("Name;Length;Qty\nSide;615;2\nEnd;420;2\nKokku;2070;4", 4),
        ("Length;Qty;Notes\n615;2;\n420;2;\n1035;4;Total", 4),
        ("Name;Length;Qty\nA;400;2\nB;310;3\n;1730;5\nC;1200;4\n;4800;4", 9),
    ],
)
def test_a_row_that_adds_up_as_a_piece_hardly_would_is_a_total(tmp_path, text, pieces):
    assert read(tmp_path, text).pieces == pieces


@pytest.mark.parametrize(
    "text",
    [
        "Length;Qty;;Kerf;3\n1450;6;;Setup cost;25\n880;4;;Min offcut;300",
        "Length;Qty;;Setting;Value\n1450;6;;Kerf;3\n880;4;;Min offcut;300\n;;;Setup cost;25",
        "Kerf;3;;Length;Qty\nSetup cost;25;;1450;6\nMin offcut;300;;880;4",
        ROWS + "Kerf;3;mm\nMin offcut;300;mm\nSetup cost;25;EUR",
    ],
)
def test_settings_are_read_beside_the_table_and_with_their_units(tmp_path, caplog, text):
    found = read(tmp_path, text)
    assert (found.pieces, found.kerf, found.setup_cost, found.min_offcut) == (10, 3, 25, 300)
    assert "WARNING" not in caplog.text


def test_a_label_beyond_an_empty_column_is_no_setting(tmp_path):
    found = read(tmp_path, "Length;Qty;;Label;Angle\n600;2;;Trim;45\n300;1;;Blade;30")
    assert (orders(found), found.kerf, found.trim) == ([(600, 2, "Trim"), (300, 1, "Blade")], 0, 0)


@pytest.mark.parametrize(
    ("more", "cells", "kerf"), [("", "50", 0), (";Cutting thickness", "4;2", 0), ("", "3", 3)]
)
def test_a_cutting_width_is_the_kerf_only_if_it_can_be_a_blades(tmp_path, more, cells, kerf):
    text = f"Quantity;Cutting length;Cutting width{more}\n4;760;{cells}\n2;1210;{cells}"
    assert read(tmp_path, text).kerf == kerf


def test_a_quantity_that_is_a_length_gives_way_to_one_that_counts(tmp_path):
    text = "QTY;Item QTY;G_L\n2400 mm;2;1200 mm\n4800 mm;6;800 mm"
    assert orders(read(tmp_path, text)) == [(1200, 2, ""), (800, 6, "")]


def test_the_counts_of_a_pivot_table_are_not_passed_over(tmp_path):
    with pytest.raises(InputError, match="'Count of Length' may be the quantity"):
        read(tmp_path, "Length;Count of Length\n450;6\n280;4\nGrand Total;10")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Length;Active\n1450;x\n500;", "rows with 'x' and '' under 'Active' are all cut"),
        ("Length;Enabled\n1450;VERDADERO\n500;FALSO", "line 3 is left out"),
        ("Length;Status\n1450;open\n500;Cancelled", "line 3 is cut as a piece, though it says 'Ca"),
        ("Length;Notes\n1450;\n500;on hold until May", "line 3 is cut as a piece"),
        ("Name;Length\nRail (cancelled);1450", "line 2 is cut as a piece"),
        ("Länge;Status\n1450;offen\n500;fertig", "'offen' and 'fertig' under 'Status' are all cut"),
        ("Length;Done\n1450;x\n500;", "rows with 'x' and '' under 'Done' are all cut"),
        ("Name;Length\nRail;1450\nMin usable offcut;300", "line 3 is cut as a piece"),
        ("Length;Notes\n1450;2x4\n880;2x6", "differ in 'Notes'"),
        ("Length;Description\n1450;Tube 40x40\n880;Flat bar", "differ in 'Description'"),
        (ROWS + "Total station mount;300;10", "only its quantity adds up"),
    ],
)
def test_a_reading_that_may_be_wrong_gets_a_warning(tmp_path, caplog, text, warning):
    read(tmp_path, text)
    assert warning in caplog.text


@pytest.mark.parametrize(
    "text",
    ["LENGTH;QTY.;ANGLE1\n1200;2;45\n800;6;0", "Length;Qty;A;B\n900;2;700;200\n500;1;90;410"],
)
def test_numbered_angles_and_lettered_legs_need_no_warning(tmp_path, caplog, text):
    read(tmp_path, text)
    assert "WARNING" not in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "Length;Status\n1450;open\n500;Open",
        "Length;Qty;Status\n1450;2;open\n500;0;cancelled",
        "Name;Length\nVoid former;1450\nHold-down bar;500",
    ],
)
def test_pieces_that_are_all_wanted_need_no_warning(tmp_path, caplog, text):
    read(tmp_path, text)
    assert "WARNING" not in caplog.text

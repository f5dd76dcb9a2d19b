import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.worksheet.table import Table

import cutbench
from cutbench import InputError, Instance, Item, Stock
from cutbench.instances.options import ReadOptions
from cutbench.instances.rack.reading import read_rack, with_remnants
from cutbench.instances.rack.writing import RackUpdate, check_job, empty_rack

FLAGS = ReadOptions()
# The rail leaves 797 of a remnant of 2000. No remnant below holds the beam, which leaves 1497.5.
JOB = Instance(
    [Stock(6000)],
    [Item(1200, 1, "rail"), Item("4499.5", 1, "beam")],
    kerf=3,
    max_pieces=1,
    min_offcut=500,
    unit="mm",
    material="Oak",
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rack.csv"


def cut_from(path, job=JOB, flags=FLAGS):
    rack = read_rack(path, flags) if path.exists() else empty_rack(path)
    [instance] = with_remnants([job], rack, flags)
    plan = cutbench.solve(instance, evaluations=50).plan
    return RackUpdate(rack, [(instance, plan)], path)


def after(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    cut_from(path).save()
    return path.read_bytes().decode(encoding)


def unordered(text):
    """The lines, whichever of the two offcuts was cut first."""
    return sorted(text.replace("R8", "R?").replace("R9", "R?").splitlines(keepends=True))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_what_the_job_did_not_touch_comes_back_byte_for_byte(path, encoding):
    top = 'Restlager Süd\r\n\r\nID;Material;Länge (m);Anzahl;Fach\r\nR7; Pine ;2,00;1;"a;b"\r\n'
    used = 'A1;oak;2;1;"two\r\nlines"\r\n'
    rest = "# geprüft\r\n007;Oak;0,40;;=B2\r\n"
    new = "R8;Oak;0,797;1;\r\nR9;Oak;1,4975;1;\r\n"
    text = after(path, top + used + rest, encoding)
    assert text.startswith(top + rest)
    assert unordered(text) == unordered(top + rest + new)


def test_a_row_of_several_remnants_keeps_its_id_and_other_cells(path):
    text = after(path, "id,length,qty,material,bay\nR7,2000,3,Oak,top shelf")
    assert unordered(text) == unordered(
        "id,length,qty,material,bay\nR7,2000,2,Oak,top shelf\nR8,797,1,Oak,\nR9,1497.5,1,Oak,\n"
    )


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_id_of_a_remnant_that_is_used_up_never_returns(tmp_path, suffix):
    path, issued = tmp_path / f"rack.{suffix}", []
    keeps = Instance([Stock(6000)], [Item(4000, 1)], min_offcut=500)
    uses_up = replace(keeps, items=(Item(1900, 1),))
    for _ in range(3):
        cut_from(path, keeps).save()
        issued += [remnant.id for remnant in read_rack(path, FLAGS).remnants]
        cut_from(path, uses_up).save()
        assert not read_rack(path, FLAGS).remnants
    assert issued == ["R1", "R2", "R3"]
    assert read_rack(path, FLAGS).header.cells[5:] == ["last issued: R3"]


def test_a_header_that_is_repeated_stays_one_when_the_first_gains_a_column(path):
    after(path, "Length\n2000\nLength\n300\n")
    assert len(read_rack(path, FLAGS).remnants) == 3


def test_a_length_that_is_shown_in_thousands_is_read_as_in_a_cut_list(tmp_path):
    book = Workbook()
    book.active.append(["Length (m)"])
    book.active.append([2450])
    book.active["A2"].number_format = "0.00,"
    book.save(tmp_path / "rack.xlsx")
    [remnant] = read_rack(tmp_path / "rack.xlsx", FLAGS).remnants
    assert remnant.length.to("mm") == 2450


def test_a_rack_of_bare_lengths_gains_the_columns_that_its_offcuts_need(path):
    text = after(path, "Length\n2000\n300\n")
    assert text.startswith("Length,id,material\n300\n")
    remnants = read_rack(path, FLAGS).remnants
    assert sorted(each.id for each in remnants) == ["R1", "R2", "line 2"]
    assert {each.length.value for each in remnants} == {300, 797, Fraction("1497.5")}


@pytest.mark.parametrize("seed", range(12))
def test_a_rack_reads_back_as_the_remnants_not_used_and_the_offcuts_kept(path, seed):
    rng = random.Random(seed)
    separator, unit = rng.choice(",;\t"), rng.choice(["mm", "m", "in", "ft"])
    size = {"mm": 1, "m": 1000, "in": Fraction("25.4"), "ft": Fraction("304.8")}[unit]
    rows = [(f"R{k}", rng.randint(300, 3000) // size + 1, rng.randint(0, 3)) for k in range(5)]
    lines = [("id", f"length ({unit})", "quantity"), *rows]
    path.write_text("".join(separator.join(map(str, row)) + "\n" for row in lines))
    expected = Counter()
    for _, length, quantity in rows:
        expected[length * size] += quantity
    for _ in range(3):
        items = [Item(rng.randint(200, 2500), rng.randint(1, 3)) for _ in range(3)]
        job = Instance([Stock(6000)], items, kerf=3, min_offcut=400, unit="mm", material="=Ash")
        rack = read_rack(path, FLAGS)
        [instance] = with_remnants([job], rack, FLAGS)
        result = cutbench.solve(instance, evaluations=20)
        RackUpdate(rack, [(instance, result.plan)], path).save()
        for cut in result.cuts:
            expected[Fraction(str(cut["stock"]))] -= cut["repeat"] * ("stock_id" in cut)
            expected[Fraction(str(cut["offcut"]))] += cut["repeat"] * cut["kept"]
        found = Counter()
        for remnant in read_rack(path, FLAGS).remnants:
            found[remnant.length.to("mm")] += remnant.quantity
            assert remnant.material in ("", "=ash")
        assert found == expected
    assert f"{separator}=" not in path.read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,length\nA,2000\nB,long\n", "line 3: the length must be a number"),
        ("id,length\nA,2000\n\nB,\n", "line 4: the length is missing"),
        ("id,length\nA,900\nqty,length\n2,800\n", "line 3: the length must be a number"),
        ("id,length\nA,0\n", "line 2: the length must be greater than zero"),
        ("id,length\nA,2000\nA,900\n", "line 3: the id 'A' is also on line 2"),
        ("id,length,quantity\nA,2000,1.5\n", "line 2: the quantity must be a whole number"),
        ("id,length\nA,620,5\n", "line 2: it has more cells than the header"),
        ("id;length\nA;1,250\n", "line 2: '1,250' is ambiguous"),
        ("id,length\nA,900\nTotal,900\n", "line 3: a total would go out of date"),
        ("length,unit\n900,kg\n", "line 2: 'kg' is not a unit"),
        ("id,length,length\nA,1,2\n", "line 1: each of 'length' and 'length' could be the length"),
        ("A,2000\n", "line 1: a rack needs a header"),
        ("", "line 1: a rack needs a header"),
    ],
)
def test_a_wrong_rack_is_refused_with_its_line(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=f"rack.csv: {message}"):
        cutbench.load(JOB, rack=path)


def test_a_remnant_serves_only_its_own_material(path, caplog):
    path.write_text("id,material,length\nA,OAK,2000\nB,Pine,2100\nC,,2200\nD,Oak,2000\n")
    rack = read_rack(path, FLAGS)
    pine = Instance([Stock(6000)], [Item(900, 1)], material="Pine")

    def ids(*job):
        instances = with_remnants(job, rack, FLAGS)
        return [[stock.ids for stock in each.stocks[1:]] for each in instances]

    assert ids(JOB) == [[("C",), ("A", "D")]]
    assert ids(JOB, pine) == [[("A", "D")], [("B",)]]
    assert "line 4: this and any other remnants of no material are not used" in caplog.text
    with pytest.raises(InputError, match="could both take B"):
        check_job(rack, with_remnants([pine, pine], rack, FLAGS), None)


def test_an_offcut_fills_the_same_columns_as_its_material_s_other_rows(path):
    path.write_text("id,species,size,length\nA,Oak,2x4,2000\n")
    cut_from(path, replace(JOB, material="Oak 2 x 4")).save()
    assert [line[3:11] for line in path.read_text().splitlines()[1:]] == ["Oak,2x4,"] * 2


def test_an_offcut_names_its_unit_where_bare_lengths_are_in_another(path):
    path.write_text("length\n2000\n")
    job = Instance([Stock(600)], [Item(120, 1)], min_offcut=50, unit="cm")
    cut_from(path, job, ReadOptions(unit="mm")).save()
    assert path.read_text() == "length,id\n80 cm,R1\n"


@pytest.mark.parametrize("text", ["length (m)\n", "length,unit\n900,mm\n96,in\n"])
def test_pieces_without_a_unit_take_no_doubtful_one_from_the_rack(path, text):
    path.write_text(text)
    with pytest.raises(InputError, match="the pieces have no unit"):
        cut_from(path, replace(JOB, unit=""))


def test_an_instance_may_spell_its_unit_out(path):
    path.write_text("length (mm)\n2540\n")
    job = Instance([Stock(240)], [Item(50, 1)], min_offcut=20, unit="inches")
    cut_from(path, job).save()
    assert path.read_text() == "length (mm),id\n1270,R1\n"


def test_a_remnant_that_is_longer_than_any_stock_is_doubted(path, caplog):
    path.write_text("length\n90\n4197\n")
    cutbench.load(Instance([Stock(240)], [Item(50, 1)], unit="in"), rack=path)
    assert "line 3: it is longer than any stock; check its unit" in caplog.text


@pytest.mark.parametrize(("suffix", "start"), [("tsv", b"id\t"), ("xlsx", b"PK"), ("csv", b"id,")])
def test_a_new_rack_is_the_kind_of_file_that_its_name_says(tmp_path, suffix, start):
    path = tmp_path / f"rack.{suffix}"
    cut_from(path).save()
    assert path.read_bytes().startswith(start)
    lengths = {each.length.to("mm") for each in read_rack(path, FLAGS).remnants}
    assert lengths == {4797, Fraction("1497.5")}


def test_ten_thousand_different_remnants_pass_no_limit(path):
    path.write_text("length\n" + "".join(f"{2000 + k}\n" for k in range(10_000)))
    assert max(stock.length for stock in cutbench.load(JOB, rack=path).stocks) == 11_999


def test_a_change_made_during_the_search_is_not_overwritten(path):
    path.write_text("id,length\nA,2000\n")
    update = cut_from(path)
    path.write_text("id,length\nA,2000\nB,700\n")
    with pytest.raises(InputError, match="has changed since it was read"):
        update.save()
    assert path.read_text() == "id,length\nA,2000\nB,700\n"


def workbook(path, last_cell):
    book = Workbook()
    for row in (
        ["id", "length", "material", "bay"],
        ["A", 2000, "Oak"],
        ["B", 90.5, "Oak", last_cell],
    ):
        book.active.append(row)
    book.create_sheet("Notes").append(["counted in May"])
    book.save(path)
    return path


def test_a_workbook_keeps_its_other_cells_and_sheets(tmp_path):
    path = workbook(tmp_path / "rack.xlsx", "007")
    cut_from(path).save()
    book = load_workbook(path)
    _, first, *new = book.active.values
    assert first == ("B", 90.5, "Oak", "007")
    assert sorted(row[1:3] for row in new) == [(797, "Oak"), (1497.5, "Oak")]
    assert book["Notes"]["A1"].value == "counted in May"


def test_a_workbook_s_table_and_hidden_rows_follow_its_remnants(tmp_path):
    book, path = Workbook(), tmp_path / "rack.xlsx"
    sheet = book.active
    for row in ["Our rack"], ["id", "length"], ["A", 2000], ["B", 90], ["C", 80]:
        sheet.append(row)
    sheet.merge_cells("A1:B1")
    sheet.add_table(Table(displayName="Rack", ref="A2:B5"))
    sheet.row_dimensions[4].hidden = True
    book.save(path)
    cut_from(path).save()
    sheet = load_workbook(path).active
    table = sheet.tables["Rack"]
    assert (table.ref, table.autoFilter.ref) == ("A2:B6", "A2:B6")
    assert [cell.value for cell in sheet["A"] if sheet.row_dimensions[cell.row].hidden] == ["B"]


@pytest.mark.parametrize(
    ("last_cell", "name", "message"),
    [("=B3*2", "rack.xlsx", "formulas"), ("007", "rack.csv", "same kind of file")],
)
def test_a_workbook_that_would_lose_something_is_not_written(tmp_path, last_cell, name, message):
    rack = read_rack(workbook(tmp_path / "rack.xlsx", last_cell), FLAGS)
    with pytest.raises(InputError, match=message):
        check_job(rack, [JOB], Path(name))

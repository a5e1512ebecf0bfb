"""Order books in the layouts, languages and units of planners and their systems."""

import pytest

import splitmodel as sm
from tests.files.saved import workbook
from tests.tables.reading import notes, times

PLAIN = "a: 4 5, b: 3 -"  # On the machines L1 and L2.


@pytest.mark.parametrize(
    "table",
    [
        "Auftrag;Maschine;Bearbeitungszeit;Rüstzeit / a;L1;4;1 / a;L2;5;1 / b;L1;3;0,5",
        "Artikel-Nr.;L1;L2;Rüstzeit / a;4;5;1 / b;3;;0,5",
        "Artikelnummer;L1;L2;Ruestzeit (Std.);Prio / a;4;5;1;2 / b;3;;0,5;1",
        "Pos.;Fertigungsauftrag;Arbeitsplatz;Dauer [h];Rüsten [min] / "
        "1;a;L1;4;60 / 1;a;L2;5;60 / 2;b;L1;3;30",
        "N° OF;Poste de charge;Durée (h);Temps de réglage (min) / "
        "a;L1;4;60 / a;L2;5;60 / b;L1;3;30",
        "Référence;L1;L2;Temps de changement;Priorité / a;4;5;1;1 / b;3;;0,5;2",
        "Orden de trabajo;Máquina;Horas;Tiempo de preparación (horas) / "
        "a;L1;4;1 / a;L2;5;1 / b;L1;3;0,5",
        "Nº;Producto;L1;L2;Horas de preparación / 1;a;4;5;1 / 2;b;3;;0,5",
        "Work Order No.,Work Ctr,Est. Hours,Setup Hrs / a,L1,4,1 / a,L2,5,1 / "
        "b,L1,3,.5",
        "Job,Press,Run (h),Set up (min) / a,L1,4,60 / a,L2,5,60 / b,L1,3,30",
        "Job,Machine,Run,Setup / ,,h,min / a,L1,4,60 / a,L2,5,60 / b,L1,3,30",
        "Job,L1,L2,Setup / -,[h],[h],[min] / a,4,5,60 / b,3,,30",
        "Job,Machine,Time,Setup / a,L1,4 h,1h / a,L2,5h00,60 min / b,L1,180 min,30 min",
        "Job,Machine,Setup,Unit,Duration,Unit / a,L1,1,H,4,H / a,L2,60,MIN,300,MIN / "
        "b,L1,30,MIN,3,H",
        ",L1,,L2, / Job,Run,Setup,Run,Setup / a,4,1,5,1 / b,3,0.5,,",
        "Job,L1,,L2, / ,Hours,Setup (min),Hours,Setup (min) / a,4,60,5,60 / b,3,30,,",
        ",Run time,,Setup, / Job,L1,L2,L1,L2 / a,4,5,1,1 / b,3,,0.5,",
        "Week 9 / ,L1,,L2, / Job,Run,Setup,Run,Setup / ,h,min,h,min / a,4,60,5,60 / "
        "b,3,30,,",
        "Job,L1 run,L1 setup,L2 run,L2 setup / a,4,1,5,1 / b,3,0.5,,",
        "Job,L1 (h),L2 (h),Setup L1 (min),Setup L2 (min) / a,4,5,60,60 / b,3,,30,",
        "Row,Part #,L1,L2,Setup,Priority,Total hours / 1,a,4,5,1,2,9 / 2,b,3,,.5,1,3",
        "Zähler,Job,L1,L2,Setup / 1,a,4,5,1 / 2,b,3,,0.5",
        "Job,L1,L2,Setup,Unit price,Lead time,Scrap % / a,4,5,1,9,2,3 / b,3,,.5,8,1,2",
        "Job,L1,L2,Setup,Weight (kg),Due week / a,4,5,1,900,12 / b,3,,.5,80,13",
        "Job,Machine,Hours,Setup / a,L1,4,1 / b,L1,3,0.5 / Total L1,,7,1.5 / "
        "a,L2,5,1 / Total L2,,5,1 / Grand total,,12,2.5",
        "Maschine;Auftrag;Stunden;Rüstzeit / L1;a;4;1 / L1;b;3;0,5 / "
        "L1 Ergebnis;;7;1,5 / L2;a;5;1 / L2 Ergebnis;;5;1",
        "Job,L1,L2,Setup / Total,7,5,1.5 / a,4,5,1 / b,3,,0.5",
        "Tâche;L1;L2;Réglage / a;4;5;1 / b;3;;0,5 / Total général;7;5;1,5",
        "Job,L1,L2,Setup / a,4,5,1 / Job,L1,L2,Setup / b,3,,0.5",
        "Maschine\\Artikel,a,b / L1,4,3 / L2,5, / Rüstzeit,1,0.5",
        "Job,Op,Machine,Hours,Setup / a,10,L1,4,1 / a,10,L2,5,1 / b,10,L1,3,0.5",
        "Job,Machine no,Machine name,Hours,Setup / a,L1,x,4,1 / a,L2,y,5,1 / "
        "b,L1,x,3,.5",
        {
            "Zeiten": "Teil,L1,L2 / a,4,5 / b,3,",
            "Rüstzeiten": "Teil,Zeit / a,1 / b,0.5",
        },
    ],
)
def test_plain_times(read, table):
    instance = read(table)
    assert [name[:2] for name in instance.machines] == ["L1", "L2"]
    assert times(instance) == PLAIN
    assert times(instance, "setup") == "a: 1 1, b: 0.5 -"


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        ("Item,Qty,L1 (pcs/h),L2 (pcs/h) / a,1200,300,240 / b,600,200,", "hours"),
        ('Item,Qty,L1 pcs/hr,L2 pcs/hr / a,"1,200",300,240 / b,600,200,0', "hours"),
        ("Item,Qty,Rate L1,Rate L2 / a,1200,300,240 / b,600,200,", None),
        ("Item,Qty,L1,L2 / ,pcs,pcs/h,pcs/h / a,1200,300,240 / b,600,200,", "hours"),
        (",,Units per hour, / SKU,Qty,L1,L2 / a,1200,300,240 / b,600,200,", "hours"),
        ("Item,Qty,L1 (pcs/h),L2 (s/pc) / a,1200,300,15 / b,600,200,", "hours"),
        (
            "Item,Qty,L1 (h/100),L2 (h/100) / a,1200,0.333333333,0.416666666 / "
            "b,600,.5,",
            "hours",
        ),
        ("Item,Bottles,L1 (bph),L2 (bph) / a,1200,300,240 / b,600,200,", "hours"),
        (
            "Item,Cans,L1 (cans/min),L2 (cans/min) / a,1200,300,240 / b,600,200,",
            "minutes",
        ),
        (
            "Item,Qty (1000 pcs),L1 (pcs/h),L2 (pcs/h) / a,1.2,300,240 / b,0.6,200,",
            "hours",
        ),
        (
            "Artikel;Menge;Anlage;Leistung (Stk/h) / a;1.200;L1;300 / a;1.200;L2;240 / "
            "b;600;L1;200",
            "hours",
        ),
        (
            "Material;Stückzahl;Linie;Stück pro Stunde / a;1200;L1;300 / a;;L2;240 / "
            "b;600;L1;200",
            "hours",
        ),
        (
            "Teil;Losgröße;Maschine;te [min/100 Stk] / a;1200;L1;0,33333333 / "
            "a;1200;L2;0,41666666 / b;600;L1;0,5",
            "minutes",
        ),
        (
            "Article;Qté;Ligne;Cadence (pièces/h) / a;1 200;L1;300 / a;1 200;L2;240 / "
            "b;600;L1;200",
            "hours",
        ),
        (
            "Producto;Cantidad;Línea;Unidades por hora / a;1200;L1;300 / "
            "a;1200;L2;240 / b;600;L1;200",
            "hours",
        ),
        (
            "Part,Order qty,Open qty,Machine,Parts per hour / a,5000,1200,L1,300 / "
            "a,5000,1200,L2,240 / b,900,600,L1,200",
            "hours",
        ),
        (
            "Part,Qty,Machine,Cycle time (s),Cavities / a,1200,L1,0.01333333333,4 / "
            "a,1200,L2,0.00833333333,2 / b,600,L1,0.005,1",
            "seconds",
        ),
        (
            "Part,Qty,Machine,Hours per piece / a,1200 pcs,L1,0.00333333333 / "
            "a,1200 pcs,L2,0.00416666666 / b,600 pcs,L1,0.005",
            "hours",
        ),
        (
            "Style,Length (m),Loom,Speed (m/h) / a,1200,L1,300 / a,1200,L2,240 / "
            "b,600,L1,200",
            "hours",
        ),
        (
            "Item,Quantity (kg),Line,Rate (t/h) / a,1200,L1,0.3 / a,1200,L2,0.24 / "
            "b,600,L1,0.2",
            "hours",
        ),
        (
            "Item,Qty,L1 (pcs/h),L2 (pcs/h) / a,1200,300,240 / c,0,9,9 / b,600,200,",
            "hours",
        ),
        (
            {
                "Demand": "SKU,Qty / a,1200 / b,600",
                "Rates": "SKU,L1,L2 / c,1,1 / b,200, / a,300,240",
            },
            None,
        ),
        (
            {
                "Bedarf": "Artikel,Menge / a,1200 / b,600",
                "Stamm": "Artikel,L1 (Stk/h),L2 (Stk/h) / A,300,240 / B,200,",
            },
            "hours",
        ),
        (
            {
                "Speeds (pcs per hour)": "Machine\\Product,a,b / L1,300,200 / L2,240,",
                "Plan": "Product,Qty / a,1200 / b,600",
            },
            "hours",
        ),
        (
            {
                "Jobs": "Job,Quantity / a,1200 / b,600",
                "Data": "Job,Machine,Rate / a,L1,300 / a,L2,240 / b,L1,200",
            },
            None,
        ),
        (
            {
                "Jobs": "Job,Product,Qty / a,007,1200 / b,8,600",
                "Data": "Product,Line,pcs/h / 7,L1,300 / 7,L2,240 / 8,L1,200",
            },
            "hours",
        ),
        (
            {
                "Jobs": "Job,Family,Qty / a,x,1200 / b,y,600",
                "Data": "Family,Machine,Rate / x,L1,300 / x,L2,240 / y,L1,200",
            },
            None,
        ),
    ],
)
def test_quantities_with_rates_and_unit_times(read, table, unit):
    instance = read(table)
    assert list(instance.machines) == ["L1", "L2"]
    assert times(instance) == PLAIN
    assert instance.quantity.tolist() == [1200, 600]
    assert instance.lot.tolist() == [1, 1]
    assert instance._origin.unit == unit


@pytest.mark.parametrize(
    "table",
    [
        "Job,Hours,L1,L2 / a,4,x,X / b,3,x,",
        "Job,L1,L2,Hours / a,1,1,4 / b,1,0,3",
        "Auftrag;Dauer;L1;L2 / a;4;ja;ja / b;3;ja;nein",
        "Job,Qty,Rate,L1,L2 / a,40,10,✓,✓ / b,30,10,✓,-",
        'Job,Hours,Machines / a,4,"L1, L2" / b,3,L1',
        "Order,Hours,Machine / a,4,L1/L2 / b,3,L1",
        {"Jobs": "Job,Hours / a,4 / b,3", "Can run": "Job,L1,L2 / a,x,x / b,x,"},
        {"Jobs": "Job,Hours / a,4 / b,3", "Where": "Job,Machine / a,L1 / a,L2 / b,L1"},
    ],
)
def test_marks_and_lists_say_where_a_job_can_run(read, table):
    instance = read(table)
    assert (list(instance.machines), times(instance)) == (
        ["L1", "L2"],
        "a: 4 4, b: 3 -",
    )


def test_one_column_of_marks_is_no_machine(read):
    assert (
        times(read("Job,Hours,Urgent / a,4,x / b,3,", machines=2)) == "a: 4 4, b: 3 3"
    )


@pytest.mark.parametrize(
    ("table", "expected", "family"),
    [
        ("Order,Item,Hours / 1,x,4 / 2,y,3", "x: 4, y: 3", [-1, -1]),
        ("Order,Item,Hours / 1,x,4 / 2,x,4", "1 x: 4, 2 x: 4", [0, 0]),
        ("Order,Item,Hours / 1,x,4 / 1,x,4", "1 x: 4, 1 x (2): 4", [0, 0]),
        ("Item,Hours / x,4 / x,4 / x (2),1", "x: 4, x (3): 4, x (2): 1", [0, 0, -1]),
        ("Order,Hours / 1,4 / 1,3 / 2,5", "1: 4, 1 (2): 3, 2: 5", [-1] * 3),
        (
            "Order,Line,Part,Hours / 7,1,x,4 / 7,2,y,3 / 8,1,x,2",
            "7 x: 4, 7 y: 3, 8 x: 2",
            [0, -1, 0],
        ),
        ("Order,Item,Material,Hours / 7,10,x,4 / 7,20,y,3", "x: 4, y: 3", [-1, -1]),
        ("Order,Name,Product,Hours / 1,Ann,x,4 / 2,Ann,y,4", "x: 4, y: 4", [-1, -1]),
        ("Plant,Order,Hours / north,1,4 / north,2,4", "1: 4, 2: 4", [-1, -1]),
        (
            "Work order,Sales order,Part,Hours / w1,s,x,4 / w2,s,x,3",
            "w1: 4, w2: 3",
            [0, 0],
        ),
        ("Order,Item,Hours,Setup / 1,x,4,2 / 2,x,4,0", "1 x: 4, 2 x: 4", [-1, -1]),
        ("Lot,Hours / 71,4 / 72,3", "71: 4, 72: 3", [-1, -1]),
        ("Job,Hours / a,4 / Total care,4 / b,1", "a: 4, Total care: 4, b: 1", [-1] * 3),
        ("Job,Order,Hours / x,1,4 / x,2,4", "x: 4", [-1]),
        (
            {
                "Orders": "Order,Item / 1,x / 2,x / 2,y",
                "Times": "Item,Hours / x,4 / y,3",
            },
            "1 x: 4, 2 x: 4, 2 y: 3",
            [0, 0, -1],
        ),
    ],
)
def test_each_row_of_an_order_book_is_work(read, table, expected, family):
    instance = read(table, machines=1)
    assert (times(instance), instance.family.tolist()) == (expected, family)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "Order,Item,Line,Hours / 1,x,A,4 / 1,x,B,5 / 2,x,A,4 / 2,x,B,5",
            "1 x: 4 5, 2 x: 4 5",
        ),
        ("Order,Item,Line,Hours / 1,x,A,4 / ,x,B,5 / 2,x,A,4", "1 x: 4 5, 2 x: 4 -"),
        ("Item,Qty,Line,Rate / x,40,A,10 / x,50,B,10", "x: 4 -, x (2): - 5"),
        ("Customer,Item,Line,Hours / u,x,A,4 / v,x,B,4", "x: 4 -, x (2): - 4"),
    ],
)
def test_rows_are_one_line_only_if_just_their_machines_differ(read, table, expected):
    assert times(read(table)) == expected


def test_sheets_of_orders_rates_products_and_machines_are_joined(read):
    instance = read(
        {
            "Orders": "Order,Customer,SKU,Qty,Due (h) / 1,Ann,x,40,9 / 2,Bo,x,20,8 / "
            "2,Bo,y,6,8",
            "Rates": "SKU,A (pcs/h),B (pcs/h) / x,10,20 / y,2, / z,1,1",
            "Products": "SKU,Changeover (min),Lot size,Min lot,Moulds / z,5,,, / "
            "x,30,5,10,1 / y,60,,,",
            "Stock": "SKU,Qty / x,1000",
            "Machines": "Machine,Available (h) / a,2 / B, / C,4",
        }
    )
    assert instance == sm.Instance(
        [[4, 2, 3], [2, 1, None]],
        setup=[0, 0, 1],
        release=[[2] * 3, [0] * 3],
        machines=["A", "B"],
        jobs=["1 x", "2 x", "2 y"],
        families={"x": 0.5},
        family=["x", "x", None],
        orders=[sm.Order([0], name="1", due=9), sm.Order([1, 2], name="2", due=8)],
        due=[9, 8, 8],
        quantity=[40, 20, 6],
        lot=[5, 5, None],
        min_lot=[10, 10, None],
        max_machines=[1, 1, None],
    )
    origin = instance._origin
    assert origin.own_columns["Customer"] == {"1 x": "Ann", "2 x": "Bo", "2 y": "Bo"}
    assert ("A (pcs/h)", "rate", "Qty ÷ rate", "Rates") in origin.columns
    assert "'Stock'" in " ".join(origin.left_out)


def test_a_sheet_may_name_identical_machines(read):
    instance = read({"Jobs": "Job,Hours / a,4", "Machines": "Machine / north / south"})
    assert (list(instance.machines), times(instance)) == (["north", "south"], "a: 4 4")


def test_merged_cells_may_head_machines_and_span_an_orders_lines(read):
    def merge(book):
        for area in ("A1:A2", "B1:B2", "C1:D1", "E1:F1", "A3:A4"):
            book["Plan"].merge_cells(area)

    rows = [
        ["Order", "Part", "L1", None, "L2", None],
        [None, None, "Hours", "Setup (min)", "Hours", "Setup (min)"],
        ["SO-1", "a", 4, 60, 5, 60],
        [None, "b", 3, 30],
    ]
    instance = read(workbook(rows, merge))
    assert (times(instance), times(instance, "setup")) == (PLAIN, "a: 1 1, b: 0.5 -")
    assert instance.orders == (sm.Order((0, 1), name="SO-1"),)


def test_a_plain_time_beside_a_quantity_is_for_the_whole_job(read):
    instance = read("Job,Qty,L1,L2 / a,10,4,5 / b,2.5,3,")
    assert (times(instance), instance.lot.tolist()) == (PLAIN, [1, 0])
    assert "for the whole job" in notes(instance)


@pytest.mark.parametrize(
    "table",
    [
        "Job,L1,L2,Qty / a,4,5,500 kg / b,3,,some",
        "Job,L1,L2,Due / a,4,5,KW 12 / b,3,,ASAP",
        "Job,L1,L2,Due date / a,4,5,2027-03-01 / b,3,,2027-03-02",
        "Job,L1,L2,Moulds / a,4,5,M-17 / b,3,,M-18",
    ],
)
def test_an_extra_column_that_cannot_be_read_is_left_out(read, table):
    instance = read(table)
    assert instance == sm.Instance(
        [[4, 3], [5, None]], machines=["L1", "L2"], jobs=["a", "b"]
    )
    assert instance._origin.left_out


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        (
            "Job,Stuff,L1,L2 / a,2,2,2.5 / b,1,3,",
            {"stuff": "quantity", "L1": "unit time", "L2": "unit-time"},
        ),
        ("Job,Qty,L1,L2 / a,20,5,4 / b,3,1,", {"L1": "rate", "L2": "Rate"}),
        (
            "Job,Rate,Cycle,Extra / a,4,5,7 / b,3,,8",
            {"Rate": "machine", "Cycle": "machine", "Extra": "ignore"},
        ),
        (
            "Wer,Wo,Wie lang / a,1,4 / a,2,5 / b,1,3",
            {"Wer": "job", "Wo": "machine", "Wie lang": "processing"},
        ),
        ("Job,Saw,Paint / a,4,5 / b,3,", {"Saw": "machine", "Paint": "machine"}),
        ("Job,Qty,Line,Time / a,2,A,2 / a,2,B,2.5 / b,1,A,3", {"Time": "unit time"}),
        (
            "#,Job,Qty,L1,L2 / 7,a,2,4,5 / 8,b,1,3,",
            {"#": "ignore", "L1": "machine", "L2": "machine"},
        ),
    ],
)
def test_given_roles_leave_nothing_to_guess(read, table, columns):
    assert times(read(table, columns=columns, strict=True)) == PLAIN


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("Job,L1,L2,Colour / a,4,5,red", {"strict": True}, "--strict .* 'Colour'"),
        ("Job,L1,L2 / a,4,5", {"columns": {"L3": "rate"}}, "Unknown heading 'L3'"),
        ("Job,L1,L2 / a,4,5", {"columns": {"L1": "rat"}}, "Did you mean 'rate'"),
        ("Part,Mon,Tue,Wed / a,400,500,0", {}, "is a day, and no machine"),
        ("Machine / north / south", {}, "without processing times"),
        ({"Jobs": "Job,Hours / a,4", "Data": "Machine,Speed / A,2"}, {}, "speeds"),
        ("Job,Line,Rate / a,A,5", {}, "no one column gives the quantity"),
        ("Job,Qty,Line,Rate / a,,A,5 / b,3,A,5", {}, "'a' has a rate, but no quantity"),
        ("Job,Qty,Line,Rate,Setup (min) / a,4,A,5,30", {}, "without a unit"),
        ("Job,Qty,Line,Pcs/shift / a,4,A,5", {}, "per shift"),
        ("Job,Qty (kg),Line,Speed (m/min) / a,4,A,5", {}, "counts kg, .* counts m"),
        ("Job,Cases,Line,Rate (bottles/h) / a,4,A,5", {}, "counts cases"),
        ("Job,Qty,Line,Cycle time / a,4,A,0:45", {}, "or minutes and seconds"),
        ("Job,Widgets,L1,L2 / a,4000,4,5 / b,900,3,", {}, "'Widgets' .* unlike"),
        ("Job,L1,L2,Rüstzt. / a,4,5,1", {}, "Did you mean 'setup'"),
        (
            "Job,Order,Qty,Hours / x,1,5,4 / x,2,6,4",
            {},
            "head the column of jobs 'product'",
        ),
        ("Job,L1,L2 / a,4,5 / Subtotal,9,9 / b,3,4", {}, "not the sum"),
        ("Job,L1,L2 / a,4,5 / Available from,0,6", {}, "sheet 'Machines'"),
        (
            {"Orders": "Item,Qty / x,4 / w,5", "Rates": "Item,A,B / x,1,2"},
            {},
            "'w', which has no times",
        ),
        (
            {"Orders": "Item,Qty / x,4 / x,5", "Times": "Item,A,B / x,1,2"},
            {},
            "does not say what its times",
        ),
        (
            {
                "W1": "Item,Qty / x,4",
                "W2": "Item,Qty / x,5",
                "Rates": "Item,A,B / x,1,2",
            },
            {},
            "may both hold the order lines",
        ),
    ],
)
def test_what_cannot_be_told_is_refused(read, table, options, message):
    with pytest.raises(sm.InputError, match=message):
        read(table, **options)


def test_an_encoding_settles_the_code_page(read):
    content = "job,L1,L2\nŁódź,4,5\n".encode("cp1250")
    assert list(read(content, encoding="cp1250", strict=True).jobs) == ["Łódź"]
    for encoding, message in ("utf-8", "Line 2 is not in"), ("cp9", "Unknown encoding"):
        with pytest.raises(sm.InputError, match=message):
            read(content, encoding=encoding)


def test_a_machine_may_have_one_rate_and_an_order_line_its_machine(read):
    jobs = "Job,Qty,Machine / a,1200, / b,900,L1"
    instance = read(
        {"Jobs": jobs, "Machines": "Machine,Rate (pcs/h) / L1,300 / L2,240"}
    )
    assert times(instance) == PLAIN


@pytest.mark.parametrize(
    "table",
    [
        "Part,Qty to make,Qty shipped,Min/pc L1,Min/pc L2 / a,2,9,2,2.5 / b,1,9,3,",
        "Teil;Gesamtmenge;Linie;Stk./Std. / a;20;1;5 / a;20;2;4 / b;3;1;1",
        "Part,Qty,Line,Time each (min) / a,2,1,2 / a,2,2,2.5 / b,1,1,3",
        "Rates in pcs/h / Part,Order size,L1,L2 / a,20,5,4 / b,3,1,",
        "Article;Quantité à produire;L1 (u/h);L2 (u/h) / a;20;5;4 / b;3;1;",
        "Part,Qty,Press,Lathe / a,9,4,5 / b,9,3,",
        "Order,Part,L1,L2 / 1,a,4,5 / 2,b,3, / Printed on Monday,,,",
        {
            "Plan": "Part,Qty,Hours / a,20,9 / b,3,9",
            "Data": "Part,Line,Rate / a,1,5 / a,2,4 / b,1,1",
        },
        {"Jobs": "Job,A,B / a,4,5 / b,3,", "Summary": "Machine,Hours / A,7 / B,5"},
    ],
)
def test_looser_headings_and_surroundings(read, table):
    assert times(read(table)) == PLAIN


def test_a_sheets_name_may_say_what_its_columns_hold(read):
    instance = read(
        {
            "Jobs": "Job,Hours / a,4 / b,3",
            "Machines": "Name,Setup (h),Available (h) / A,1,0 / B,2,3",
            "Due dates": "Job,Date / a,2027-03-02",
        },
        start="2027-03-01",
    )
    assert times(instance, "setup") == "a: 1 2, b: 1 2"
    assert times(instance, "release") == "a: 0 3, b: 0 3"
    assert instance.due[0] == 48


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize(
    "orders", [[], [sm.Order([0, 1], due=-2), sm.Order([1, 2])], [sm.Order([0, 2])]]
)
def test_lots_and_due_dates_are_written_and_read_back(tmp_path, ending, wide, orders):
    instance = sm.Instance(
        [[4, 3, 1], [5, None, 2]],
        orders=orders,
        due=[46448, None, -1.5],
        quantity=[1200, 1.234, None],
        lot=[0, 0.25, None],
        min_lot=[100, None, None],
        max_machines=[None, 1, 2],
    )
    sm.write(instance, path := tmp_path / f"jobs{ending}", wide=wide)
    assert sm.read(path, strict=True) == instance


@pytest.mark.parametrize(
    "machines",
    [
        "Line A,Line D",
        "Loom 1/2,Loom 3/4",
        "N,H",
        "Press 100 t,Press 200 t",
        "Run 1,Run 2",
    ],
)
def test_machines_may_be_named_almost_like_headings(read, machines):
    instance = read(f"Part,Qty,{machines} / a,9,4,5 / b,9,3,")
    assert (",".join(instance.machines), times(instance)) == (machines, PLAIN)


@pytest.mark.parametrize(
    "table",
    [
        "Fabric,Machine,Hours,Release / a,A,4,1 / a,B,5,1 / b,A,3,2",
        "Operation,Order,A,B,Release / a,u,4,5,1 / b,v,3,,2",
    ],
)
def test_the_first_column_may_name_the_jobs(read, table):
    instance = read(table)
    assert (times(instance), times(instance, "release")) == (PLAIN, "a: 1 1, b: 2 -")


def test_a_sheet_of_orders_keeps_the_order_of_jobs_and_machines(read):
    orders = "Order,Part / 1,b / 2,a"
    sheets = {"Orders": orders, "Plan": "Part,Line,Hours / a,X,4 / a,Y,5 / b,Y,3"}
    assert times(read(sheets)) == "a: 4 5, b: - 3"

"""Routings, sequence-dependent setups and calendars by machine are refused by name."""

import pytest

import splitmodel as sm
from tests.tables.reading import times

JOBS = "Job,Family,L1,L2 / a,red,4,5 / b,tan,3,4 / c,red,2,2"


@pytest.mark.parametrize(
    "table",
    [
        "Order,Step,Machine,Hours / 1,1,M1,4 / 1,2,M2,3",
        "Order,Part,Seq,Resource,Hours / 1,x,10,M1,4 / 1,x,20,M1,3",
        "Job,Op No.,Machine,Hours / a,10,M1,4 / ,20,M2,3",
        "Auftrag;Vorgang;Arbeitsplatz;Dauer / 1;0010;A;4 / 1;0020;B;3",
        "OF;Phase;Poste;Durée / 1;10;A;4 / 1;20;B;3",
        "Orden;Operación;Máquina;Horas / 1;corte;A;4 / 1;pintura;B;3",
        "Job,Work center,Hours / a,Saw,4 / a,Paint booth,3",
        "Job,Cutting,Welding,Assembly / a,4,3,2",
        "Auftrag;Sägen;Drehen;Lackieren / a;4;3;2",
        "Job,Task,Resource,Hours / a,cut,A,1 / a,glue,B,2",
        "Job,Operation text,Resource,Hours / a,cut,A,1 / a,glue,B,2",
        "Job,Machine 1,Time 1,Machine 2,Time 2 / a,A,1,B,2",
        "Order,Task,Resource,Hours / 1,cut,A,1 / 1,glue,B,2 / 2,cut,A,1",
        "Job,Op 10,Op 20 / a,4,3",
        "Job,Step 1 (h),Step 2 (h) / a,4,3",
        "Job,Op1 machine,Op1 time,Op2 machine,Op2 time / a,M1,4,M2,3",
        "Job,Routing,Hours / a,M1 > M2,4",
        "Task,Machine,Hours,Predecessor / a,M1,4, / b,M2,3,a",
        {
            "Orders": "Item,Qty / x,4",
            "Plan": "Item,Operation,Machine,Cycle time / x,10,A,1 / x,20,B,2",
        },
        {"Jobs": JOBS, "Steps": "Job,Step,Machine / a,1,L1 / a,2,L2"},
    ],
)
def test_routings(read, table):
    with pytest.raises(sm.InputError, match=r"routing.*another problem"):
        read(table)


@pytest.mark.parametrize(
    "table",
    [
        "Job,Hours,Family,red,tan / a,4,red,0,2 / b,3,tan,5,0",
        "Job,Hours,to a,to b / a,4,,2 / b,3,5,",
        "From,To,Minutes / a,b,30 / b,a,45",
        "From\\To,a,b / a,0,30 / b,45,0",
        "Job,Hours / a,4 / b,3 / , / From,To / a,b",
        *(
            {"Jobs": JOBS, name: rows}
            for name, rows in [
                ("Sheet2", ",a,b,c / a,0,1,2 / b,3,0,4 / c,5,6,0"),
                ("Tabelle3", "Wechsel in Minuten / ,red,tan / red,5,30 / tan,45,5"),
                (
                    "Matrix",
                    "Line,Family,red,tan / L1,red,0,3 / L1,tan,4,0 / L2,red,0,2",
                ),
                ("Data", "From product,To product,Time / a,b,3"),
                ("Daten", "Von,Nach,Minuten / red,tan,30"),
                ("Feuil2", "De,Vers,Durée / red,tan,30"),
                ("Hoja2", "Desde,Hasta,Tiempo / a,b,30"),
                ("Setups", "Previous,Next,Setup / a,b,30"),
                ("Extra", "Before,After,Minutes / a,b,30 / b,a,20"),
            ]
        ),
    ],
)
def test_sequence_dependent_setups(read, table):
    with pytest.raises(sm.InputError, match="sequence-dependent"):
        read(table, machines=2)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Shifts", "Machine,Day,Start,End / L1,Mon,6,14 / L2,Mon,6,22"),
        ("Shifts", "Machine,Day,Start,End / L1,Mon,6,14"),
        ("Schichten", "Tag,L1,L2 / Mo,8,16 / Di,8,16"),
        ("Blatt2", "Maschine,Von,Bis / L1,06:00,14:00 / L2,06:00,22:00"),
        ("Maintenance", "Machine,From,To / L1,2027-03-02 08:00,2027-03-02 12:00"),
        ("Machines", "Machine,Hours per day / L1,8 / L2,16"),
        ("Machines", "Machine,Shifts / L1,1 / L2,3"),
        ("Machines", "Machine,Available from,Available until / L1,0,20 / L2,0,"),
        ("Capacity", "Line,Mon,Tue / L1,8,8 / L2,16,16"),
    ],
)
def test_calendars_by_machine(read, name, rows):
    with pytest.raises(sm.InputError, match="different calendars"):
        read({"Jobs": JOBS, name: rows}, start="2027-03-01")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Job,A,B / A,4,5 / B,3,1", "A: 4 5, B: 3 1"),
        ("Job,1,2 / 1,4,5 / 2,3,1", "1: 4 5, 2: 3 1"),
        ("Job,Lathe,Mill / a,4,5", "a: 4 5"),
        ("Job,Saw,Paint / a,4, / b,,5", "a: 4 -, b: - 5"),
        ("Operation,Machine,Hours / a,A,4 / b,B,5", "a: 4 -, b: - 5"),
        ("Job,L1,L2,From,To / a,4,5,Leeds,York", "a: 4 5"),
        (
            {"Times": "Job,A,B / A,4,5 / B,3,1", "Setups": "Job,A,B / A,1,2 / B,3,4"},
            "A: 4 5, B: 3 1",
        ),
    ],
)
def test_what_only_looks_like_them_is_read(read, table, expected):
    assert times(read(table)) == expected

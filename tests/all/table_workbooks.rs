//! A workbook gives the values that its owner sees, or an error that names the cell.

use crate::support::audit::{ECHO, assert_one_error, assert_read, audit, echoes};
use crate::support::workbook::{Book, zipped};

fn loops(rows: &str) -> Book {
    Book::of(&format!("tag|K|T|L\n{rows}"))
}

#[test]
fn a_percentage_or_a_unit_in_the_format_is_read_as_shown() {
    let book = loops(
        "a|1|1.55@0.0 \"min\"|2@0\" ms\"\nb|0.5@0.00\"/min\"|1@0 \"°C/%\"|3\nc|1|2@0 \"scans\"|3\nd|1500@0,|2|3",
    );
    assert_read(
        book.bytes(),
        &[],
        &["1 93 0.002", "0.00833333 1 3", "line 4, column 3: T: 2 scans", "in thousands"],
    );
    let band = "input PB\nplant 1/(s + 1)\ncontroller ideal(pb = PB)\nrequire kp >= 0";
    assert_eq!(echoes(band, Book::of("PB\n2@0%\n200\n200@0\"%\"").bytes(), &[]), ["0.5"; 3]);
}

#[test]
fn a_formula_counts_only_once_it_is_calculated() {
    let mut book = loops("a|1|2|=3|\nb|1|2|=\n|=|=|=\n=|1|2|3");
    assert_read(
        book.bytes(),
        &[],
        &["1 2 3", "column 4: L: its formula", "column 2: K: its formula", "1 2 3"],
    );
    let with_default = ECHO.replace("K, T, L", "K, T, L = 0");
    assert!(echoes(&with_default, book.bytes(), &[])[1].contains("its formula"));
    book.asks_to_be_recalculated = true;
    assert_read(book.bytes(), &[], &["its formula", "its formula", "its formula", "1 2 3"]);
}

#[test]
fn an_error_value_matters_only_where_an_input_needs_it() {
    let book = loops("#SPILL!|1|2|3\nb|1|#SPILL!|3\nc|#DIV/0!|2|3");
    assert_read(book.bytes(), &[], &["1 2 3", "line 3, column 3: T: #SPILL!", "K: #DIV/0!"]);
}

#[test]
fn the_visible_sheet_that_fits_is_used_and_named() {
    let mut book = loops("old|9|9|9");
    book.first().is_hidden = true;
    book.add("Notes", "K|is the gain");
    assert_one_error(ECHO, book.bytes(), "only in what is hidden: Loops");
    book.add("Unit 2", "tag|K|T|L\na|1|2|3");
    assert_read(book.bytes(), &[], &["1 2 3"]);
    assert!(audit(ECHO, book.bytes(), &[]).out.contains("Unit 2"));
    book.add("Unit 3", "L|T|K\n4|5|6");
    assert_one_error(ECHO, book.bytes(), "the sheets Unit 2 and Unit 3");
    assert_read(book.bytes(), &["--sheet", "unit 3"], &["6 5 4"]);
    assert_read(book.bytes(), &["--sheet", "Loops"], &["9 9 9"]);
    assert_read(book.bytes(), &["--sheet", "Unit 4"], &["no sheet Unit 4"]);
}

#[test]
fn a_numeric_cell_is_never_ambiguous_and_a_hidden_row_is_audited() {
    assert_read(loops("a|1.234|2|3\n~b|'0,5|2|3").bytes(), &[], &["1.234 2 3", "0.5 2 3"]);
}

#[test]
fn other_formats_are_refused_by_name() {
    assert_one_error(ECHO, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xls file");
    assert_one_error(ECHO, zipped(&[("content.xml".into(), "<a/>".into())]), ".ods file");
}

#[test]
fn a_duration_is_read_and_a_time_of_day_is_not() {
    let book = loops(
        "a|1|0.00104166666666667@mm:ss|1.5@[h]:mm:ss\nb|1|0.0625@h:mm|3\nc|1|0.0625@mm:ss|3\nd|45000@d/m/yy|2|3",
    );
    assert_read(book.bytes(), &[], &["1 90 129600", "a time of day", "hides a part", "a date"]);
}

#[test]
fn merged_cells_each_have_the_value_shown_across_them() {
    let mut book = Book::of("Unit 4\ntag|K|Times (min)|\n||T|L\na|1|2|3\nb|99|4|\nUnit 5\nc|out of service");
    book.first().merged = vec!["A1:D1", "A2:A3", "B2:B3", "C2:D2", "B4:B5", "C5:D5", "A6:D6", "B7:D7"];
    assert_read(book.bytes(), &[], &["1 120 180", "1 240 240", "line 7, column 2"]);
    assert!(audit(ECHO, book.bytes(), &[]).out.contains("row 6: a title"));

    let mut wide = Book::of("K||T|L|note\n1||2|3|long\n1|5|2|3|||");
    wide.first().merged = vec!["A1:B1", "A2:B2", "E2:G2"];
    assert_read(wide.bytes(), &[], &["1 2 3", "stands over 5 too"]);
}

#[test]
fn only_the_totals_of_the_loops_own_table_are_no_loop() {
    let mut book = loops("a|1|2|3\nTotal|1|2|3");
    book.first().table_with_totals = Some("A1:D3");
    assert_read(book.bytes(), &[], &["1 2 3"]);
    assert!(audit(ECHO, book.bytes(), &[]).out.contains("row 3: totals"));
    book.first().table_with_totals = Some("F1:G3");
    assert_read(book.bytes(), &[], &["1 2 3", "1 2 3"]);
}

#[test]
fn a_writers_workbook_is_read_with_its_shared_texts_and_built_in_formats() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["K", "T\n(min)", "L"]).unwrap();
    for (column, number, format) in [(0, 0.5, 9), (1, 2.0, 2), (2, 1.0 / 1440.0, 45)] {
        let format = rust_xlsxwriter::Format::new().set_num_format_index(format);
        sheet.write_number_with_format(1, column, number, &format).unwrap();
    }
    sheet.write_row(2, 0, [1, 2]).unwrap().write_formula(2, 2, "=A3+B3").unwrap();
    assert_read(book.save_to_buffer().unwrap(), &[], &["0.5 120 60", "its formula"]);
}

#[test]
fn a_workbook_past_the_limits_is_refused_before_any_row() {
    let mut book = loops("a|1|2|3");
    book.first().merged = vec!["A5:A9999999"];
    assert_one_error(ECHO, book.bytes(), "past the limit");
}

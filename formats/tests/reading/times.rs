//! Time steps in any spelling, order and layout.

use fgt_formats::{Ids, Reader};

const GAP: f64 = -1.0;

/// The row of the vertex `a`, with [`GAP`] for NaN, and the notices.
fn read_with(text: &str, set: impl FnOnce(&mut Reader)) -> Result<(Vec<f64>, String), String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    crate::keep_for_fuzzing(text.as_bytes());
    std::fs::write(&path, text).unwrap();
    let mut reader = Reader::default();
    (reader.has_time_steps, reader.allows_gaps) = (true, true);
    set(&mut reader);
    let signal = reader
        .read_signal(&path, &Ids::named(vec!["a".into(), "b".into()]))
        .map_err(|error| error.to_string())?;
    let row = signal.values()[..signal.channels()].iter();
    Ok((
        row.map(|&value| if value.is_nan() { GAP } else { value }).collect(),
        reader.take_notices().join("\n"),
    ))
}

fn read(text: &str) -> Result<(Vec<f64>, String), String> {
    read_with(text, |_| {})
}

/// A table in which `a` has the value k in the row of the k-th label.
fn wide(heading: &str, labels: &[&str]) -> String {
    let rows = labels.iter().enumerate().map(|(row, label)| format!("{label};{row};7\n"));
    format!("{heading};a;b\n{}", rows.collect::<String>())
}

#[test]
fn every_spelling_is_sorted_and_an_absent_step_is_a_gap() {
    // Each line has the steps 3, 0, 4 and 1 of an even run.
    let spellings = "\
        t|2024-03-01T01:00:00|2024-02-29T22:00:00|2024-03-01T02:00:00|2024-02-29T23:00:00
        t|2024-03-01 02:00+01:00|2024-02-29 22:00Z|2024-02-29 21:00-05:00|2024-02-29 23:00 UTC
        t|2024-01-01 01:00|2023-12-31 22:00|2024-01-01 02:00|2023-12-31 23:00
        t|2024-01-01 01:00|2023-12-31 22:00|2024-01-01 02:00|2023-12-31 23
        t|31.12.2023 24:00|31.12.2023 21:00|01.01.2024 01:00|31.12.2023 22:00
        t|1/14/2024 12:00 PM|1/14/2024 9:00 AM|1/14/2024 1:00 p.m.|1/14/2024 10:00 AM
        t|2024/3/1|2024/2/27|2024/3/2|2024/2/28
        t|01/03/24|27/02/24|02/03/24|28/02/24
        t|1-Mar-24|27-Feb-24|2-Mar-24|28-Feb-24
        t|Fri, March 1, 2024|Tue, February 27, 2024|Sat, March 2, 2024|Wed, February 28, 2024
        t|1. März 2024|27. Februar 2024|2. März 2024|28. Februar 2024
        t|2024年3月1日|2024年2月27日|2024年3月2日|2024年2月28日
        t|20240301|20240227|20240302|20240228
        t|2024030101|2024022922|2024030102|2024022923
        t|2024-01-01 00:00:00.75|2024-01-01 00:00:00|2024-01-01 00:00:01|2024-01-01 00:00:00.25
        t|2024-02|2023-11|2024-03|2023-12
        t|2024-02-29|2023-11-30|2024-03-31|2023-12-31
        t|janv. 2024|oct. 2023|févr. 2024|nov. 2023
        t|2024Q1|2023Q2|2024Q2|2023Q3
        t|2003|2000|2004|2001
        t|day11|day8|day12|day9
        t|10:30|9:00|11:00|9:30
        date;time|2024-03-01;01:00|2024-02-29;22:00|2024-03-01;02:00|2024-02-29;23:00
        Uhrzeit;Datum|01:00;01.03.2024|22:00;29.02.2024|02:00;01.03.2024|23:00;29.02.2024
        date;hour|2024-03-01;1|2024-02-29;22|2024-03-01;2|2024-02-29;23
        päivä;tunti|2024-03-01;1|2024-02-29;22|2024-03-01;2|2024-02-29;23
        date;time|20240301;30|20240229;2300|20240301;100|20240229;2330
        year;month;day;hour|2024;3;1;1|2024;2;29;22|2024;3;1;2|2024;2;29;23
        day;month;year|1;3;2024|27;2;2024|2;3;2024|28;2;2024
        rok;mies;dzień;godz|2024;3;1;1|2024;2;29;22|2024;3;1;2|2024;2;29;23
        year;doy|2024;2|2023;364|2024;3|2023;365
        year;quarter|2024;1|2023;2|2024;2|2023;3";
    for line in spellings.lines() {
        let cells: Vec<&str> = line.trim().split('|').collect();
        let (values, notices) = read(&wide(cells[0], &cells[1..])).expect(line);
        assert_eq!(values, [1.0, 3.0, GAP, 0.0, 2.0], "{line}: {notices}");
        assert!(
            notices.contains("absent steps") && notices.lines().count() == 1,
            "{line}: {notices}"
        );
    }
}

#[test]
fn day_and_month_go_by_the_even_grid_or_by_the_users_pattern() {
    let day_first = ["01/02/2024", "02/02/2024", "30/01/2024", "31/01/2024"];
    assert_eq!(read(&wide("t", &day_first)), Ok((vec![2.0, 3.0, 0.0, 1.0], String::new())));
    for hours in
        [["01/03/2024 23:00", "02/03/2024 00:00"], ["03/01/2024 23:00", "03/02/2024 00:00"]]
    {
        let late = hours[1].replace("00:00", "01:00");
        assert_eq!(read(&wide("t", &[&late, hours[0], hours[1]])).unwrap().0, [1.0, 2.0, 0.0]);
    }
    // Days of January or firsts of the month: the steps are the same.
    assert_eq!(
        read(&wide("t", &["02/01/2024", "01/01/2024", "03/01/2024"])).unwrap().0,
        [1.0, 0.0, 2.0]
    );

    let either = wide("t", &["01/02/2024", "02/01/2024", "01/01/2024", "02/02/2024"]);
    assert!(read(&either).unwrap_err().contains("--time-format"));
    let given = |pattern: &str| {
        let values = read_with(&either, |reader| reader.time_format = Some(pattern.into()))?.0;
        Ok::<Vec<f64>, String>(values.into_iter().filter(|&value| value != GAP).collect())
    };
    assert_eq!(given("%d/%m/%Y"), Ok(vec![2.0, 1.0, 0.0, 3.0]));
    assert_eq!(given("%m/%d/%Y"), Ok(vec![2.0, 0.0, 1.0, 3.0]));
    assert!(given("%Y-%m-%d").unwrap_err().contains("line 2: the time '01/02/2024' does not fit"));
}

#[test]
fn a_local_day_of_23_or_25_hours_is_even_in_either_direction() {
    for (day, hours) in [
        ("2024-03-31", &["00:00", "01:00", "03:00", "04:00"][..]),
        ("2024-03-10", &["01:00", "01:30", "03:00", "03:30"]),
        ("2024-10-27", &["01:00", "02:00", "02:00", "03:00"]),
        ("2024-11-03", &["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]),
        ("2024-10-27", &["01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00"]),
    ] {
        let labels: Vec<String> = hours.iter().map(|hour| format!("{day} {hour}")).collect();
        let mut labels: Vec<&str> = labels.iter().map(String::as_str).collect();
        let in_order: Vec<f64> = (0..labels.len()).map(|row| row as f64).collect();
        for _ in 0..2 {
            let (values, notices) = read(&wide("t", &labels)).unwrap();
            assert_eq!(values, in_order, "{labels:?}");
            assert_eq!(notices.contains("changes of the clocks"), !hours[0].contains('+'));
            labels.reverse();
        }
    }
    let ordinary_day = wide("t", &["2024-10-26 01:00", "2024-10-26 02:00", "2024-10-26 02:00"]);
    assert!(
        read(&ordinary_day).unwrap_err().contains("line 4: column 'a' has 2, but line 3 has 1")
    );
}

#[test]
fn equal_rows_count_once() {
    let (values, notices) =
        read("t,a,b\n2024-01-01,1,\n2024-01-02,2,5\n2024-01-01,1,\n2024-01-03,3,6\n").unwrap();
    assert!(values == [1.0, 2.0, 3.0] && notices.contains("counted once (1)"), "{notices}");
}

#[test]
fn uneven_steps_and_labels_that_are_no_times_draw_a_warning() {
    let uneven = ["00:00:00", "00:00:01", "00:10:00", "00:17:00", "01:17:00"]
        .map(|time| format!("2024-01-01 {time}"));
    let notices = read(&wide("t", &uneven.each_ref().map(String::as_str))).unwrap().1;
    assert!(notices.contains("uneven, from 1 second to 1 hour"), "{notices}");
    for labels in [["Mon", "Tue", "Wed"], ["23:00", "00:00", "01:00"], ["11", "12", "1"]] {
        let (values, notices) = read(&wide("t", &labels)).unwrap();
        assert!(values == [0.0, 1.0, 2.0] && notices.contains("equal steps"), "{notices}");
    }
    let stray = wide("t", &["2024-02-27", "2024-02-28", "2024-02-30", "2024-03-01", "2024-03-02"]);
    assert!(read(&stray).unwrap_err().contains("line 4: '2024-02-30' is not a time"));
}

#[test]
fn a_long_absence_does_not_fill_the_memory() {
    let labels = [
        "1990-01-01 00:00:00",
        "1990-01-01 00:00:01",
        "2024-01-01 00:00:00",
        "2024-01-01 00:00:01",
    ];
    let (values, notices) = read(&wide("t", &labels)).unwrap();
    assert!(values.len() < 1100 && notices.contains("shortened"), "{notices}");
}

#[test]
fn a_row_for_each_station_and_time_is_an_ordinary_table() {
    let rows = [("b", 1, 7), ("a", 4, 40), ("a", 1, 10), ("b", 2, 8), ("a", 2, 20), ("b", 4, 9)];
    let layouts = [
        ("time,station,temp", "2024-01-0D,S,V"),
        (",temp,lieu,alt,jour", "R,V,S,500,0D/01/2024"),
        ("site,year,month,day,value", "S,2024,1,D,V"),
        ("site,step,value", "S,D,V"),
    ];
    for (header, pattern) in layouts {
        let line = |(row, (station, day, value)): (usize, &(&str, i32, i32))| {
            pattern
                .replace('R', &row.to_string())
                .replace('D', &day.to_string())
                .replace('V', &value.to_string())
                .replace('S', station)
                + "\n"
        };
        let text = format!("{header}\n{}", rows.iter().enumerate().map(line).collect::<String>());
        assert_eq!(read(&text).expect(header).0, [10.0, 20.0, GAP, 40.0], "{header}");
        assert_eq!(
            read_with(&text, |reader| reader.has_time_steps = false).unwrap().0,
            [10.0, 20.0, 40.0]
        );
    }
    let two = "t,site,temp,rain\n2024-01-01,a,1,0\n2024-01-02,a,2,5\n2024-01-01,b,3,0\n2024-01-02,b,4,0\n";
    assert!(read(two).unwrap_err().contains("'temp', 'rain'; choose it with --signal-columns"));
    assert_eq!(
        read_with(two, |reader| reader.signal_columns = vec!["rain".into()]).unwrap().0,
        [0.0, 5.0]
    );
    let unlabelled = "site,when,temp\na,5,1\na,6,2\nb,5,3\nb,6,4\n";
    assert!(read(unlabelled).unwrap_err().contains("--time-column"));
    assert_eq!(
        read_with(unlabelled, |reader| reader.time_columns = vec!["when".into()]).unwrap().0,
        [1.0, 2.0]
    );
}

#[test]
fn coordinates_units_and_totals_are_no_steps() {
    for (text, cause) in [
        (
            "site,lat,lon,2024-01-02,2024-01-01,2024-01-03\na,47.5,8.5,2,1,3\nb,47.9,9.1,5,4,6\n",
            "'lat', 'lon'",
        ),
        ("site,latitud,2001,2002,2003\na,47.5,1,2,3\nb,47.9,5,4,6\n", "'latitud'"),
        ("site,x,y,Mon,Tue,Wed\na,47.5,8.5,1,2,3\nb,47.9,9.1,5,4,6\n", "'x', 'y'"),
        (
            "t,a,b\nUTC,°C,°C\n2024-01-01,1,4\n2024-01-02,2,5\n2024-01-03,3,6\n",
            "line 2 was skipped as units",
        ),
        (
            "t,a,b\n2024-01-01,1,4\n2024-01-02,2,5\n2024-01-03,3,6\nTotal,6,15\n",
            "'Total' on line 5",
        ),
        (
            "t,a,b\n2024-01-01,1,4\n2024-01-02,2,5\n2024-01-03,3,6\nYhteensä,6,15\n",
            "'Yhteensä' on line 5",
        ),
    ] {
        let (values, notices) = read(text).expect(text);
        assert!(
            values == [1.0, 2.0, 3.0] && notices.contains(cause),
            "{text}: {values:?} {notices}"
        );
    }
    let lower_case = read("t,A,B\n2024-01-01,1,4\n2024-01-02,2,5\n").unwrap_err();
    assert!(
        lower_case.contains("no vertex 'A', but has 'a': the ids differ in case"),
        "{lower_case}"
    );
}

#[test]
fn words_ranges_and_zones_do_not_change_a_times_meaning() {
    // Each line has the steps 0, 1, 3 and 4 of an even run.
    let spellings = "\
        t|24-06-29|24-06-30|24-07-02|24-07-03
        t|lun. 01/01/24|mar. 02/01/24|jeu. 04/01/24|ven. 05/01/24
        t|2024-03-31 00:00 UTC|2024-03-31 01:00 UTC|2024-03-31 03:00 UTC|2024-03-31 04:00 UTC
        t|2024-11-03 01:00 EDT|2024-11-03 01:00 EST|2024-11-03 03:00 EST|2024-11-03 04:00 EST
        t|2024-10-27 01:00 BST|2024-10-27 01:00 GMT|2024-10-27 03:00 GMT|2024-10-27 04:00 GMT
        date;time|2024-05-01;07:00-08:00|2024-05-01;08:00-09:00|2024-05-01;10:00-11:00|2024-05-01;11:00-12:00
        year;quarter;month|2001;1;2|2001;1;3|2001;2;5|2001;2;6
        year;month|2001;NOV|2001;DEC|2002;FEB|2002;MAR";
    for line in spellings.lines() {
        let cells: Vec<&str> = line.trim().split('|').collect();
        let (values, _) = read(&wide(cells[0], &cells[1..])).expect(line);
        assert_eq!(values, [0.0, 1.0, GAP, 2.0, 3.0], "{line}");
    }
    for (pattern, labels) in [
        ("%G-W%V", ["2023-W51", "2023-W52", "2024-W02", "2024-W03"]),
        ("%G-W%V-%u", ["2024-W01-6", "2024-W01-7", "2024-W02-2", "2024-W02-3"]),
        ("%j", ["030", "031", "033", "034"]),
    ] {
        let values =
            read_with(&wide("t", &labels), |reader| reader.time_format = Some(pattern.into()));
        assert_eq!(values.unwrap().0, [0.0, 1.0, GAP, 2.0, 3.0], "{pattern}");
    }
    for (heading, labels) in [
        ("t", ["2024-W01-6", "2024-W01-7", "2024-W02-1"]),
        ("date;hour", ["2024-10-27;24", "2024-10-27;25", "2024-10-28;1"]),
        ("date;period", ["2024-10-25;47", "2024-10-25;48", "2024-10-26;1"]),
    ] {
        let (values, notices) = read(&wide(heading, &labels)).unwrap();
        assert!(values == [0.0, 1.0, 2.0] && notices.contains("equal steps"), "{notices}");
    }
    for [one, other] in [["EST", "PST"], ["CET", "CST"]] {
        let labels = [format!("2024-01-01 01:00 {one}"), format!("2024-01-01 02:00 {other}")];
        assert!(read(&wide("t", &[&labels[0], &labels[1]])).unwrap_err().contains("zones"));
    }
    assert!(read(&wide("t", &["24-07-01", "24-07-02", "24-07-03"])).unwrap().1.contains("swapped"));
}

#[test]
fn a_long_table_may_pass_midnight_and_its_stations_may_be_late() {
    let long = |times: [[&str; 3]; 2]| {
        let rows = ["a", "b"].into_iter().zip(times).flat_map(|(site, times)| {
            times.into_iter().zip(1..).map(move |(time, value)| format!("{site},{time},{value}\n"))
        });
        read(&format!("site,time,value\n{}", rows.collect::<String>())).unwrap().0
    };
    assert_eq!(long([["22:00", "23:00", "01:00"]; 2]), [1.0, 2.0, GAP, 3.0]);
    let a = ["2024-01-01 00:00:18", "2024-01-01 01:00:30", "2024-01-01 02:00:33"];
    let b = ["2024-01-01 00:00:20", "2024-01-01 01:00:02", "2024-01-01 02:00:51"];
    assert_eq!(long([a, b]), [1.0, 2.0, 3.0]);
}

#[test]
fn times_in_any_pattern_with_any_gaps_and_order_are_read_rightly_or_refused() {
    let dates = [
        "%Y-%m-%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%y-%m-%d",
        "%d.%m.%y",
        "%m/%d/%y",
        "%d %b %Y",
        "%a %d-%b-%y",
        "%B %-d, %Y",
        "%Y%m%d",
    ];
    let mut counter = 0;
    let mut random = |below: u64| {
        counter += 1;
        fgt_transform::chain::derive_seed(7, counter) % below
    };
    let mut accepted = 0;
    for _ in 0..600 {
        let (minutes, clock) =
            [(10, " %H:%M"), (60, " %I:%M %p"), (180, " %H:%M:%S"), (1440, ""), (10_080, "")]
                [random(5) as usize];
        let pattern = format!("{}{clock}", dates[random(10) as usize]);
        // The clocks change nowhere from May to August.
        let start =
            jiff::civil::date(2001 + random(30) as i16, 5, 1 + random(28) as i8).at(0, 0, 0, 0);
        let mut steps: Vec<i64> = (0..40).filter(|&step| step < 2 || random(5) > 0).collect();
        if random(2) == 0 {
            steps.sort_by_cached_key(|_| random(1000));
        }
        let label = |step: i64| {
            (start + jiff::SignedDuration::from_mins(step * minutes)).strftime(&pattern).to_string()
        };
        let rows: String =
            steps.iter().map(|&step| format!("{};{step};7\n", label(step))).collect();
        if let Ok((values, _)) = read(&format!("t;a;b\n{rows}")) {
            let expected = |step| if steps.contains(&step) { step as f64 } else { GAP };
            let expected: Vec<f64> = (0..=*steps.iter().max().unwrap()).map(expected).collect();
            assert_eq!(values, expected, "{pattern} from {start}");
            accepted += 1;
        }
    }
    assert!(accepted > 570, "{accepted}");
}

#[test]
fn an_altitude_and_an_empty_row_are_reported() {
    let text = "id,lat,lon,elev,2001,2002,2003\na,46.1,7.1,500,1,2,3\nb,46.2,7.2,900,1,,3\n";
    let (values, notices) = read(text).unwrap();
    assert!(values == [1.0, 2.0, 3.0] && notices.contains("'elev'"), "{notices}");
    assert!(read("a,b\n1,2\n,\n3,4\n").unwrap().1.contains("as on line 3, were skipped"));
}

#[test]
fn doubtful_places_are_reported() {
    let read = |text: &str| {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut reader) = (folder.path().join("points.csv"), Reader::default());
        std::fs::write(&path, text).unwrap();
        match reader.read_points(&path) {
            Ok(points) => format!("{:?} {}", points.coordinates, reader.take_notices().join("\n")),
            Err(error) => error.to_string(),
        }
    };
    for (text, expected) in [
        ("site,latitude,longitude\nA,46.3,\nB,46.4,\n", "line 2"),
        ("site,latitude\nA,46.3\nB,46.4\n", "the only coordinate"),
        ("lon,lat\n0.05,0.1\n6.23,0.2\n", "radians"),
        (
            "CODE,NAME,X,Y\n101,Hill,0,0\n102B,Lake,1000,0\n103,Mill,0,1200\n",
            "'CODE', say so with --id-column",
        ),
        ("site;latitude;longitude\nA;46.303;7.279\nB;46.484;7.653\n", "[7.279, 46.303,"),
        ("site,latitude,longitude\nA,46.3,7.2\nB,46.4,7.6\nTotal,92.7,14.8\n", "line 4"),
    ] {
        assert!(read(text).contains(expected), "{}", read(text));
    }
}

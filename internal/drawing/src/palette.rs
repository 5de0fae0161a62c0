//! Colours as red, green and blue, chosen to stay apart under colour blindness.

/// Okabe and Ito's palette, with its faint yellow last.
pub const SERIES: [[u8; 3]; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [0, 0, 0],
    [200, 190, 40],
];

/// The stops of the diverging map. Its middle is a grey that shows on white paper.
pub const BLUE_RED: [[u8; 3]; 7] = [
    [5, 48, 97],
    [33, 102, 172],
    [103, 169, 207],
    [226, 226, 226],
    [239, 138, 98],
    [190, 40, 45],
    [103, 0, 31],
];

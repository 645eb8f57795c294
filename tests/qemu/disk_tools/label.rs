use super::{label_of, run};
use crate::harness::{Disk, Fat16, Fat32};

#[test]
fn labels_are_set_shown_replaced_and_deleted() {
    let (b, c, d) = (Disk::floppy(1440), Disk::hard(Fat16), Disk::hard(Fat32));
    let [set, kept, asked, _, deleted, replaced, _] = run(
        |pc| pc.floppy(&b).ide(&c).ide(&d),
        [
            ("LABEL B:my old disk", ""),
            ("LABEL B:", "\nN\n"),
            ("LABEL C:", "a*b\ntyped\n"),
            ("LABEL D:GONE", ""),
            ("LABEL D:", "\nY\n"),
            ("LABEL C: \"Next one\"", ""),
            ("LABEL D:", ""),
        ],
    );
    set.assert(0, &[]);
    kept.assert(0, &["Volume in drive B is MY OLD DISK", "Volume Serial Number is 1234-ABCD"]);
    asked.assert(0, &["has no label", "Invalid characters in volume label"]);
    deleted.assert(0, &["is GONE", "Delete current volume label (Y/N)?"]);
    replaced.assert(0, &[]);
    assert_eq!([&b, &c, &d].map(label_of), ["MY OLD DISK", "NEXT ONE", ""]);
    [b, c, d].iter().for_each(Disk::assert_clean);
}

#[test]
fn a_wrong_label_leaves_the_old_one() {
    let c = Disk::hard(Fat16);
    c.mtools("mlabel", &["::OLD"]);
    let [dot, long, drive, help] = run(
        |pc| pc.ide(&c),
        [("LABEL C:A.B", ""), ("LABEL C:TWELVELETTER", ""), ("LABEL Q:X", ""), ("LABEL /?", "")],
    );
    dot.assert(1, &["Invalid characters in volume label"]);
    long.assert(1, &["at most 11 characters"]);
    drive.assert(1, &["Invalid drive specification"]);
    help.assert(0, &["LABEL [drive:][label]"]);
    assert_eq!(label_of(&c), "OLD");
}

//! A small stable sort. The standard library's would add several KiB to COMMAND.COM for each type.

use alloc::vec::Vec;
use core::cmp::Ordering;

pub fn by<T>(items: &mut Vec<T>, compare: &dyn Fn(&T, &T) -> Ordering) {
    if items.len() < 2 {
        return;
    }
    let mut right = items.split_off(items.len() / 2);
    by(items, compare);
    by(&mut right, compare);
    let mut right = right.into_iter().peekable();
    for item in core::mem::take(items) {
        while let Some(smaller) = right.next_if(|other| compare(other, &item).is_lt()) {
            items.push(smaller);
        }
        items.push(item);
    }
    items.extend(right);
}

pub fn without_case(one: &[u8], other: &[u8]) -> Ordering {
    one.iter().map(u8::to_ascii_uppercase).cmp(other.iter().map(u8::to_ascii_uppercase))
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_items_keep_their_order() {
        let mut items: Vec<_> = (0..100).map(|index| (index * 37 % 7, index)).collect();
        let mut expected = items.clone();
        expected.sort();
        super::by(&mut items, &|one, other| one.0.cmp(&other.0));
        assert_eq!(items, expected);
    }
}

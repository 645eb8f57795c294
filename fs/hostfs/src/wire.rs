//! Values as bytes. Numbers are little-endian, and a text or a list follows its length.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Attributes, BROKEN, CodePage, Date, DirId, Entry, Error, FileId, HostFile, Metadata};
use vfs::{Modes, Name, Pattern, ShortName, Space, Time, Timestamp};

/// Fills a buffer. What does not fit is dropped, and the length then says so.
pub struct Writer<'a> {
    buffer: &'a mut [u8],
    length: usize,
}

impl<'a> Writer<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, length: 0 }
    }

    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) {
        let end = self.length + bytes.len();
        if let Some(place) = self.buffer.get_mut(self.length..end) {
            place.copy_from_slice(bytes);
        }
        self.length = end;
    }

    /// Of all that was put, if it fitted.
    pub fn length(&self) -> Option<usize> {
        (self.length <= self.buffer.len()).then_some(self.length)
    }
}

/// What is left of a message.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    #[inline]
    pub fn take<T: Wire<'a>>(&mut self) -> Option<T> {
        T::take(self)
    }
}

pub trait Wire<'a>: Sized {
    fn put(&self, out: &mut Writer<'_>);

    /// None for bytes that are no such value.
    fn take(from: &mut Reader<'a>) -> Option<Self>;
}

impl<const N: usize> Wire<'_> for [u8; N] {
    #[inline]
    fn put(&self, out: &mut Writer<'_>) {
        out.bytes(self);
    }

    #[inline]
    fn take(from: &mut Reader<'_>) -> Option<Self> {
        let (bytes, rest) = from.0.split_first_chunk()?;
        from.0 = rest;
        Some(*bytes)
    }
}

/// For each type: how it becomes another that is [`Wire`], and how it comes back.
macro_rules! by_way_of {
    ($($type:ty: $other:ty, |$own:ident| $there:expr, |$theirs:pat_param| $back:expr;)*) => {$(
        impl<'a> Wire<'a> for $type {
            #[inline]
            fn put(&self, out: &mut Writer<'_>) {
                let $own = self;
                <$other as Wire<'_>>::put(&$there, out);
            }

            #[inline]
            fn take(from: &mut Reader<'a>) -> Option<Self> {
                let $theirs = from.take::<$other>()?;
                Some($back)
            }
        }
    )*};
}

by_way_of! {
    (): [u8; 0], |_unit| [], |_| ();
    u8: [u8; 1], |it| [*it], |[byte]| byte;
    bool: u8, |it| u8::from(*it), |byte| byte != 0;
    u16: [u8; 2], |it| it.to_le_bytes(), |bytes| u16::from_le_bytes(bytes);
    u32: [u8; 4], |it| it.to_le_bytes(), |bytes| u32::from_le_bytes(bytes);
    u64: [u8; 8], |it| it.to_le_bytes(), |bytes| u64::from_le_bytes(bytes);
    &'a str: &[u8], |it| it.as_bytes(), |bytes| str::from_utf8(bytes).ok()?;
    String: &str, |it| it.as_str(), |text| text.into();
    DirId: u32, |it| it.0, |number| DirId(number);
    FileId: u32, |it| it.0, |number| FileId(number);
    Modes: u16, |it| it.0, |bits| Modes(bits);
    ShortName: [u8; 11], |it| it.0, |bytes| ShortName(bytes);
    Date: u16, |it| it.0, |bits| Date(bits);
    Time: u16, |it| it.0, |bits| Time(bits);
    Attributes: u8, |it| it.bits(), |bits| Attributes::from_bits_truncate(bits);
    CodePage: u16, |it| it.number(), |number| CodePage::from_number(number)?;
    Range<u64>: (u64, u64), |it| (it.start, it.end), |(start, end)| start..end;
    Error: u8,
        |it| ERRORS.iter().position(|error| error == it).unwrap_or(0) as u8,
        |index| *ERRORS.get(usize::from(index))?;
}

/// The errors that a folder can have. Any other travels as the first.
const ERRORS: [Error; 14] = [
    BROKEN,
    Error::NotFound,
    Error::AlreadyExists,
    Error::InvalidName,
    Error::IsDirectory,
    Error::NotDirectory,
    Error::NotEmpty,
    Error::IntoItself,
    Error::DiskFull,
    Error::TooLarge,
    Error::Denied,
    Error::InUse,
    Error::Locked,
    Error::OutOfMemory,
];

impl<'a> Wire<'a> for &'a [u8] {
    fn put(&self, out: &mut Writer<'_>) {
        (self.len() as u32).put(out);
        out.bytes(self);
    }

    fn take(from: &mut Reader<'a>) -> Option<Self> {
        let length = from.take::<u32>()? as usize;
        from.0.split_off(..length)
    }
}

impl<'a, A: Wire<'a>, B: Wire<'a>> Wire<'a> for (A, B) {
    fn put(&self, out: &mut Writer<'_>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(from: &mut Reader<'a>) -> Option<Self> {
        Some((from.take()?, from.take()?))
    }
}

impl<'a, T: Wire<'a>> Wire<'a> for Option<T> {
    fn put(&self, out: &mut Writer<'_>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn take(from: &mut Reader<'a>) -> Option<Self> {
        if from.take()? { from.take().map(Some) } else { Some(None) }
    }
}

impl<'a, T: Wire<'a>> Wire<'a> for vfs::Result<T> {
    fn put(&self, out: &mut Writer<'_>) {
        self.is_ok().put(out);
        match self {
            Ok(value) => value.put(out),
            Err(error) => error.put(out),
        }
    }

    fn take(from: &mut Reader<'a>) -> Option<Self> {
        if from.take()? { from.take().map(Ok) } else { from.take().map(Err) }
    }
}

/// A list has at most 255 items.
pub fn put_list<'a, T: Wire<'a>>(items: &[T], out: &mut Writer<'_>) {
    let count = items.len().min(u8::MAX.into());
    (count as u8).put(out);
    items[..count].iter().for_each(|item| item.put(out));
}

impl<'a, T: Wire<'a>> Wire<'a> for Vec<T> {
    fn put(&self, out: &mut Writer<'_>) {
        put_list(self, out);
    }

    fn take(from: &mut Reader<'a>) -> Option<Self> {
        let count = from.take::<u8>()?;
        let mut items = Vec::with_capacity(count.into());
        for _ in 0..count {
            items.push(from.take()?);
        }
        Some(items)
    }
}

/// A structure travels as its fields, in this order.
macro_rules! records {
    ($($type:ident { $($field:ident),* })*) => {$(
        impl<'a> $crate::wire::Wire<'a> for $type {
            fn put(&self, out: &mut $crate::wire::Writer<'_>) {
                $(self.$field.put(out);)*
            }

            fn take(from: &mut $crate::wire::Reader<'a>) -> Option<Self> {
                Some(Self { $($field: from.take()?),* })
            }
        }
    )*};
}
pub(crate) use records;

records! {
    Timestamp { date, time }
    Metadata { attributes, modified, created, accessed }
    Entry { parent, slot, short_name, long_name, metadata, size, node }
    HostFile { device, inode, is_link }
    Space { bytes_per_sector, sectors_per_cluster, total_clusters, free_clusters }
}

/// A variant travels as its number and its fields.
macro_rules! choices {
    ($($type:ident { $($number:literal $variant:ident $(($($item:ident),*))? $({ $($field:ident),* })?,)* })*) => {$(
        impl<'a> $crate::wire::Wire<'a> for $type<'a> {
            fn put(&self, out: &mut $crate::wire::Writer<'_>) {
                match self {$(
                    Self::$variant $(($($item),*))? $({ $($field),* })? => {
                        out.bytes(&[$number]);
                        $($($item.put(out);)*)?
                        $($($field.put(out);)*)?
                    }
                )*}
            }

            fn take(from: &mut $crate::wire::Reader<'a>) -> Option<Self> {
                Some(match from.take::<u8>()? {
                    $($number => {
                        $($(let $item = from.take()?;)*)?
                        $($(let $field = from.take()?;)*)?
                        Self::$variant $(($($item),*))? $({ $($field),* })?
                    })*
                    _ => return None,
                })
            }
        }
    )*};
}
pub(crate) use choices;

choices! {
    Name { 0 Short(short), 1 Long(long), 2 Real(real), }
    Pattern { 0 Short(short), 1 Long(long, code_page), }
}

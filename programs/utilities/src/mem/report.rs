//! MEM's tables, laid out as MS-DOS 6 has them.

use super::survey::{Block, KIB, Kind, Survey, Usage};
use alloc::vec::Vec;
use dos::Country;
use dos::text::{Text, hex, left, right};

pub struct Report<'a> {
    pub survey: &'a Survey,
    pub country: Country,
    pub text: Vec<u8>,
}

fn in_kib(bytes: u32) -> u32 {
    (bytes + KIB / 2) / KIB
}

impl Usage {
    fn in_kib(self) -> Self {
        Self { total: in_kib(self.total), free: in_kib(self.free) }
    }

    fn plus(self, other: Self) -> Self {
        Self { total: self.total + other.total, free: self.free + other.free }
    }
}

impl Report<'_> {
    #[inline(never)]
    fn line(&mut self, text: &dyn Text) {
        (text, "\n").append_to(&mut self.text);
    }

    /// `  17,264   (17K)`.
    fn size(&self, bytes: u32) -> Vec<u8> {
        (right(8, self.country.number(bytes)), right(8, ("(", in_kib(bytes), "K)"))).to_bytes()
    }

    fn usage(&mut self, name: &str, kib: Usage) {
        let country = self.country;
        let column = |kib: u32| (right(10, country.number(kib)), "K");
        let used = kib.total.saturating_sub(kib.free);
        self.line(&(left(16, name), column(kib.total), column(used), column(kib.free)));
    }

    fn largest(&mut self, name: &str, bytes: u32) {
        let exact = ("(", self.country.number(bytes), " bytes)");
        self.line(&(left(35, name), right(5, bytes / KIB), "K ", exact));
    }

    pub fn summary(&mut self) {
        const RULE: &str = "----------------   --------   --------   --------";
        let survey = self.survey;
        let (conventional, upper) = (survey.usage(false).in_kib(), survey.usage(true).in_kib());
        let low = conventional.plus(upper);
        let reserved = Usage { total: KIB.saturating_sub(low.total), free: 0 };
        self.line(&("\nMemory Type          Total  =    Used  +    Free\n", RULE));
        self.usage("Conventional", conventional);
        self.usage("Upper", upper);
        self.usage("Reserved", reserved);
        self.usage("Extended (XMS)", survey.extended_kib);
        self.line(&RULE);
        self.usage("Total memory", low.plus(reserved).plus(survey.extended_kib));
        self.line(&"");
        self.usage("Total under 1 MB", low);
        self.line(&"");
        self.largest("Largest executable program size", survey.largest(false));
        self.largest("Largest free upper memory block", survey.largest(true));
        if survey.is_dos_high {
            self.line(&"DOS is resident in the high memory area.");
        }
    }

    /// One row for each owner.
    pub fn modules(&mut self) {
        let blocks = &self.survey.blocks;
        self.line(&"\nModules using memory below 1 MB:\n");
        self.line(&"  Name           Total       =   Conventional   +   Upper Memory");
        self.line(&"  --------  ----------------   ----------------   ----------------");
        for (index, block) in
            blocks.iter().enumerate().filter(|(_, block)| block.kind != Kind::Free)
        {
            if blocks[..index].iter().all(|earlier| earlier.owner != block.owner) {
                self.module(&block.name, block.owner);
            }
        }
        self.module(b"Free", abi::arena::FREE);
    }

    fn module(&mut self, name: &[u8], owner: dos::Segment) {
        let mut bytes = [0; 2];
        for block in self.survey.blocks.iter().filter(|block| block.owner == owner) {
            bytes[usize::from(block.is_upper)] += block.bytes;
        }
        let [total, conventional, upper] =
            [bytes[0] + bytes[1], bytes[0], bytes[1]].map(|it| self.size(it));
        self.line(&("  ", left(10, name), total, "   ", conventional, "   ", upper));
    }

    /// One row for each block that is wanted, and their sum.
    pub fn blocks(&mut self, title: &dyn Text, is_wanted: &dyn Fn(&Block) -> bool) {
        self.line(&("\n", title, "\n"));
        self.line(&"  Segment        Total        Name      Type");
        self.line(&"  -------  ----------------   --------  -----------");
        let mut total = 0;
        for block in self.survey.blocks.iter().filter(|block| is_wanted(block)) {
            let kind = match block.kind {
                Kind::Free => "-- Free --",
                Kind::System => "System Data",
                Kind::Program => "Program",
                Kind::Environment => "Environment",
                Kind::Data => "Data",
            };
            let size = self.size(block.bytes);
            self.line(&(
                "   ",
                hex(5, block.start.0),
                "   ",
                size,
                "   ",
                left(10, &block.name),
                kind,
            ));
            total += block.bytes;
        }
        self.line(&("\n  Total:   ", self.size(total)));
    }
}

use super::decode::decode;
use super::*;
use abi::FarPtr;
use abi::tables::ExeHeader;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::process::Command;

const MOST: u16 = 0x200;

/// The lines are separated by `|`.
fn assemble(lines: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.asm"), lines.replace('|', "\n")).unwrap();
    assert!(Command::new("nasm").arg("a.asm").current_dir(&folder).status().unwrap().success());
    std::fs::read(folder.path().join("a")).unwrap()
}

fn com(image: &[u8]) -> ProgramFile<'_> {
    ProgramFile { header: None, image, relocations: &[] }
}

fn exe<'a>(image: &'a [u8], relocations: &'a [FarPtr]) -> ProgramFile<'a> {
    ProgramFile {
        header: Some(ExeHeader { ss: 0x800, sp: 0x100, ..ExeHeader::default() }),
        image,
        relocations,
    }
}

/// Wherever free memory starts, the code at one offset of the image and the variable at another
/// come to lie on different pages, and the variable not beside the kernel's stubs.
#[track_caller]
fn assert_parted(file: &ProgramFile, code: u32, variable: u32) {
    for psp in (0x150..0x400).map(Segment) {
        let image = psp.plus(padding(file, psp, MOST) + 0x10).at(0).linear();
        let [code, variable] = [code, variable].map(|offset| (image + offset) >> 12);
        assert!(code != variable && variable > 1, "at {psp:?}");
    }
}

#[track_caller]
fn assert_stays(file: &ProgramFile) {
    assert!((0x200..0x300).all(|psp| padding(file, Segment(psp), MOST) == 0));
}

const COUNTING: &str = "again: inc word [count] | jnz again";
const COUNT: &str = "ret | times 64-($-$$) nop | count: dw 0";

#[test]
fn instructions_have_the_lengths_that_nasm_gives_them() {
    let lines = "nop | add al,1 | add eax,1000 | add [bx+1],cx | sub word [es:1000],1000 | push 5 \
        | imul ax,[bp+1000],1000 | mov al,[1000] | mov [dword 1000],eax | mov ax,[ebx*4+8] \
        | mov [esp+4],ax | test byte [si],1 | test dword [di],1 | not word [1000] | enter 4,0 \
        | ret 4 | call 1:2 | jz near 0 | movzx eax,byte [bx] | shld ax,bx,3 | bt ax,3 | push fs \
        | rep movsd | fstp qword [1000] | int 21h | shl word [bx],3 | out 20h,al | bswap eax";
    let code = assemble(
        &lines
            .split('|')
            .map(|it| format!("db .end-.it|.it: {it}|.end:|"))
            .enumerate()
            .map(|(number, it)| format!("l{number}: {it}"))
            .collect::<String>(),
    );
    let mut rest = &code[..];
    for line in lines.split('|') {
        let length = usize::from(*rest.split_off_first().unwrap());
        assert_eq!(decode(rest).map(|it| it.length), Some(length), "{line}");
        assert_eq!(decode(&rest[..length - 1]), None, "{line}");
        rest = &rest[length..];
    }
}

#[test]
fn a_page_ends_between_a_jump_that_wraps_and_its_uncut_target() {
    let start = "mov ax,0FFFh | mov ds,ax | times 20h-($-$$) nop";
    for (code, jump, target) in [
        ("call last | times 0FFC0h-($-$$) nop | last: ret", 0x20, -0x40),
        ("first: ret | times 0FFC0h-($-$$) nop | jmp near first", 0xFFC0, 0x1_0020),
    ] {
        let image = assemble(&format!("{start} | {code} | times 0FFF0h-($-$$) nop | dw 0"));
        let relocations = [FarPtr::new(0, 1)];
        for psp in (0x150..0x400).map(Segment) {
            let padding = padding(&exe(&image, &relocations), psp, MOST);
            let image = psp.plus(padding + 0x10).at(0).linear() as i32;
            assert_ne!((image + jump) >> 12, (image + target) >> 12, "at {psp:?}");
        }
    }
}

#[test]
fn a_data_segment_behind_the_code_starts_a_page() {
    for start_up in ["mov dx,4 | mov ds,dx", "mov di,4 | mov ss,di | jc $ | push ss | pop ds"] {
        let image = assemble(&format!("{start_up} | ret | times 80-($-$$) nop"));
        assert_parted(&exe(&image, &[FarPtr::new(0, 1)]), 63, 64);
        assert_stays(&exe(&image, &[]));
    }
}

#[test]
fn a_data_segment_is_found_behind_a_far_call_or_as_a_distance_from_cs() {
    let image = assemble("call 1:0 | align 16 | mov dx,4 | mov ds,dx | retf | times 80-($-$$) nop");
    assert_parted(&exe(&image, &[FarPtr::new(1, 1), FarPtr::new(0, 3)]), 63, 64);
    let image = assemble("mov dx,cs | add dx,14h | mov ds,dx | ret | times 80-($-$$) nop");
    assert_parted(&com(&image), 63, 64);
    let image = assemble("mov bx,cs | add bx,[cs:si+6] | mov ds,bx | ret | times 60-($-$$) nop");
    assert_parted(&com(&image), 59, 64);
}

#[test]
fn variables_in_the_codes_own_segment_are_parted_from_it() {
    assert_parted(&com(&assemble(&format!("org 100h | {COUNTING} | {COUNT}"))), 0, 64);
    let before =
        format!("org 100h | jmp again | align 64 | count: dw 0 | align 16 | {COUNTING} | ret");
    assert_parted(&com(&assemble(&before)), 80, 64);
}

#[test]
fn a_program_stays_if_it_gains_little_or_needs_its_memory() {
    for code in [
        "inc word [count]".into(),
        format!("mov ah,48h | mov bx,-1 | int 21h | {COUNTING}"),
        format!("mov ax,[2] | {COUNTING}"),
        format!("{COUNTING} | mov ax,3100h | int 21h"),
        format!("{COUNTING} | mov dx,count | int 27h"),
    ] {
        assert_stays(&com(&assemble(&format!("org 100h | {code} | {COUNT}"))));
    }
}

#[test]
fn a_packed_program_is_placed_by_what_it_unpacks_to() {
    let image = assemble(
        "mov dx,40h | mov ds,dx | ret | db 90h | dw 1024-6 | db 0B1h | db 'data' | times 12 db 0 \
        | dw 16 | db 0B2h | align 16, db 0FFh \
        | dw 0, 0, 0, 0, 100h, 800h, 41h, 1 | db 'RB', 'Packed file is corrupt' | dw 1, 1 | times 15 dw 0",
    );
    let header = Some(ExeHeader { cs: 2, ip: 18, ..ExeHeader::default() });
    assert_parted(&ProgramFile { header, ..com(&image) }, 1023, 1024);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(2000) })]

    #[test]
    fn any_file_gets_a_padding_within_the_limit(
        mut image in prop::collection::vec(any::<u8>(), 0..600),
        places in prop::collection::vec((0..4u16, 0..600u16), 0..200),
        (kind, cs, ip) in (0..3, prop_oneof![0..8u16, 0xFFE0..=0xFFFFu16], prop_oneof![0..64u16, any::<u16>()]),
        (ss, sp, psp, most) in (any::<u16>(), any::<u16>(), 0..0xA000u16, 0..0x300u16),
    ) {
        let mut header = (kind > 0).then_some(ExeHeader { cs, ip, ss, sp, ..ExeHeader::default() });
        if kind == 2 {
            image.truncate(image.len() / 16 * 16);
            header = Some(ExeHeader { cs: image.len() as u16 / 16, ip: 16, ..ExeHeader::default() });
            image.last_mut().into_iter().for_each(|command| *command = 0xB0 | *command & 3);
            image.extend([ip, cs, 0, 0, sp, ss, 0xFFF].map(u16::to_le_bytes).as_flattened());
            image.extend(b"RBPacked file is corrupt".iter().chain(&[0; 32]));
        }
        let relocations: Vec<_> = places.iter().map(|&(segment, offset)| FarPtr::new(segment, offset)).collect();
        let file = ProgramFile { header, image: &image, relocations: &relocations };
        prop_assert!(padding(&file, Segment(psp), most) <= most);
    }
}

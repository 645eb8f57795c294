//! The boot sector of a new volume: its BPB, and code that says that the disk has no system.

use super::Identity;
use crate::bpb::{self, BOOT_SIGNATURE, BootSector16, BootSector32, Sector};
use core::mem::offset_of;
use vfs::{FatType, Layout};
use zerocopy::transmute;

/// The name under which every version of MS-DOS and Windows trusts the BPB.
const OEM_NAME: [u8; 8] = *b"MSWIN4.1";
const HARD_DISK_DRIVE: u8 = 0x80;

const MESSAGE: &[u8] = b"\r\nNon-system disk\r\nReplace it and press any key\r\n\0";
/// Jumps over the message, and so leaves its address on the stack.
const CALL_OVER_MESSAGE: &[u8] = &[0xE8, MESSAGE.len() as u8, 0x00];
#[rustfmt::skip]
const PRINT_AND_RETRY: &[u8] = &[
    0x5E,             //       pop si
    0xFC,             // next: cld
    0x2E, 0xAC,       //       cs lodsb
    0x84, 0xC0,       //       test al, al
    0x74, 0x09,       //       jz wait
    0xB4, 0x0E,       //       mov ah, 0Eh
    0xBB, 0x07, 0x00, //       mov bx, 7
    0xCD, 0x10,       //       int 10h
    0xEB, 0xF0,       //       jmp next
    0x98,             // wait: cbw
    0xCD, 0x16,       //       int 16h
    0xCD, 0x19,       //       int 19h
];

pub(super) fn new(layout: &Layout, identity: &Identity) -> Sector {
    let (bpb, fat32) = layout.parameters();
    let identity = identity_fields(layout, identity);
    let (oem_name, signature) = (OEM_NAME, BOOT_SIGNATURE);
    if layout.fat_type == FatType::Fat32 {
        let jump = jump_to(offset_of!(BootSector32, code));
        transmute!(BootSector32 { jump, oem_name, bpb, fat32, identity, code: code(), signature })
    } else {
        let jump = jump_to(offset_of!(BootSector16, code));
        transmute!(BootSector16 { jump, oem_name, bpb, identity, code: code(), signature })
    }
}

fn jump_to(offset: usize) -> [u8; 3] {
    const SHORT_JUMP: u8 = 0xEB;
    const NOP: u8 = 0x90;
    [SHORT_JUMP, offset as u8 - 2, NOP]
}

fn code<const N: usize>() -> [u8; N] {
    let (mut code, bytes) = ([0; N], [CALL_OVER_MESSAGE, MESSAGE, PRINT_AND_RETRY].concat());
    code[..bytes.len()].copy_from_slice(&bytes);
    code
}

fn identity_fields(layout: &Layout, identity: &Identity) -> bpb::Identity {
    let mut type_name = [b' '; 8];
    let name = layout.fat_type.name().as_bytes();
    type_name[..name.len()].copy_from_slice(name);
    bpb::Identity {
        drive: if layout.media == super::plan::HARD_DISK_MEDIA { HARD_DISK_DRIVE } else { 0 },
        flags: 0,
        signature: bpb::Identity::WITH_LABEL,
        serial: identity.serial.into(),
        label: identity.label.map_or(bpb::Identity::NO_LABEL, |label| label.0),
        type_name,
    }
}

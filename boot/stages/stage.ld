/* A stage is one run of bytes that starts with its entry. build.rs gives its address and room. */

ENTRY(start)

SECTIONS {
    .stage stage_address : SUBALIGN(1) { KEEP(*(.start)) *(.text .text.*) }
    .constants : { *(.rodata .rodata.* .data .data.* .got .got.* .bss .bss.*) }
    ASSERT(. <= stage_address + stage_room, "the stage has outgrown its room")

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .comment .note .note.*) }
}

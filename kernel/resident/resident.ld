/* Code, and no variables. The symbols map_* are abi::map's, by way of entry.S. */

ENTRY(int_21)

SECTIONS {
    . = map_quick_code;
    .offers : { *(.offers) }
    ASSERT(. <= map_quick_entry, "the offers' code has outgrown its room")
    . = map_quick_entry;
    .text : { KEEP(*(.entry)) *(.text .text.*) *(.rodata .rodata.*) }
    ASSERT(. <= map_high_data, "the resident half has outgrown its room")
    .variables : { *(.data .data.* .bss .bss.*) }
    ASSERT(SIZEOF(.variables) == 0, "a variable would share a page with code")

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .comment .note .note.*) }
}

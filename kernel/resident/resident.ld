/* One page of code at abi::map::QUICK_CODE. It has no variables. */

ENTRY(int_21)

SECTIONS {
    . = 0x3000;
    .text : { KEEP(*(.entry)) *(.text .text.*) *(.rodata .rodata.*) }
    ASSERT(. <= 0x4000, "the resident half has outgrown its page")
    .variables : { *(.data .data.* .bss .bss.*) }
    ASSERT(SIZEOF(.variables) == 0, "a variable would share a page with code")

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .comment .note .note.*) }
}

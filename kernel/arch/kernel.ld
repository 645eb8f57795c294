/* The kernel as one flat image, which starts with its Multiboot header.

   The real-mode sections are linked at their offsets in their segments and stored after the data;
   resident.rs copies them into place. The symbols map_* are abi::map's, by way of boot.S. */

ENTRY(start)

SECTIONS {
    . = map_core;
    image_start = .;
    .text : { KEEP(*(.multiboot)) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.*) }
    /* Variables stay off the last page of code. */
    .data MAX(ALIGN(16), ALIGN(ADDR(.text) + SIZEOF(.text), 4096)) : { *(.data .data.*) *(.got .got.*) }

    low_code_stored = ALIGN(16);
    .low map_low_code : AT(low_code_stored) { KEEP(*(.low.text)) KEEP(*(.low.text.*)) }
    low_code_size = SIZEOF(.low);

    high_code_stored = ALIGN(low_code_stored + low_code_size, 16);
    .high map_high_code : AT(high_code_stored) { KEEP(*(.high.text)) KEEP(*(.gate.text)) }
    high_code_size = SIZEOF(.high);
    ASSERT(map_high_code + high_code_size <= map_quick_code, "the stubs run into the resident half")

    high_data_stored = ALIGN(high_code_stored + high_code_size, 16);
    .gate map_high_data : AT(high_data_stored) { KEEP(*(.gate.data)) }
    high_data_size = SIZEOF(.gate);
    image_end = high_data_stored + high_data_size;

    .bss ALIGN(image_end, 4096) (NOLOAD) : AT(ALIGN(image_end, 4096)) {
        bss_start = .;
        *(.stack)
        *(.bss .bss.*)
        . = ALIGN(4096);
        bss_end = .;
    }

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .comment .note .note.*) }
}

/* The kernel as one flat image, which starts with its Multiboot header.

   The real-mode sections are linked at their offsets in their segments (see abi::map) and stored
   after the data; resident.rs copies them into place. */

ENTRY(start)

SECTIONS {
    . = 0x110000;
    image_start = .;
    .text : { KEEP(*(.multiboot)) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.*) }
    /* Variables stay off the last page of code. */
    .data MAX(ALIGN(16), ALIGN(ADDR(.text) + SIZEOF(.text), 4096)) : { *(.data .data.*) *(.got .got.*) }

    low_code_stored = ALIGN(16);
    .low 0x0A00 : AT(low_code_stored) { KEEP(*(.low.text)) KEEP(*(.low.text.*)) }
    low_code_size = SIZEOF(.low);

    high_code_stored = ALIGN(low_code_stored + low_code_size, 16);
    .high 0x2000 : AT(high_code_stored) { KEEP(*(.high.text)) KEEP(*(.gate.text)) }
    high_code_size = SIZEOF(.high);

    high_data_stored = ALIGN(high_code_stored + high_code_size, 16);
    .gate 0x4000 : AT(high_data_stored) { high_data = .; KEEP(*(.gate.data)) }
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

/* A program as an MZ file: the header, the real-mode stub, then the 32-bit image.
   tools/build/pack.rs compresses the image afterwards, and extends the header to cover it.

   The stub is linked at its offsets from the PSP. The image is linked above its stack, which
   starts at address 0; the stub puts that address on a page boundary. */

ENTRY(program_start)

STACK_SIZE = 0x10000;
FIRST_HEAP_SIZE = 0x20000;

SECTIONS {
    .header 0xE0 : AT(0xE0) { KEEP(*(.stub.header)) }
    .stub 0x100 : AT(0x100) {
        KEEP(*(.stub.text)) KEEP(*(.gate.text)) KEEP(*(.gate.data)) KEEP(*(.stub.loader))
    }

    image_stored = ALIGN(ADDR(.stub) + SIZEOF(.stub), 16);
    .image STACK_SIZE : AT(image_stored) {
        image_start = .;
        *(.text .text.*) *(.rodata .rodata.*) *(.data .data.*) *(.got .got.*)
        image_end = .;
    }

    /* Variables stay off the last page of code. */
    .bss ALIGN(4096) (NOLOAD) : AT(ALIGN(4096)) {
        bss_start = .;
        *(.bss .bss.*)
        . = ALIGN(16);
        first_heap_start = .;
    }
    first_heap_end = first_heap_start + FIRST_HEAP_SIZE;

    /* What the stub needs to know, in its own units. */
    stub_pages = (ABSOLUTE(image_stored) - 0xE0) / 512 + 1;
    stub_last_page = (ABSOLUTE(image_stored) - 0xE0) % 512;
    bss_dwords = SIZEOF(.bss) / 4;
    block_kib = (ABSOLUTE(first_heap_end) + 4096 + 1023) / 1024;
    block_paragraphs = block_kib * 64;

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .comment .note .note.*) }
}

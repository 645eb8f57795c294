//! The memory that the folders add to the machine.

use crate::folder::Folder;

/// Has the BIOS copy a word to an address, given by its distance from the first that XMS does not
/// have. Exits with the status.
fn copy_to(distance: i32) -> String {
    format!(
        "mov ax,4310h; int 2Fh; push es; push bx; mov bp,sp; mov ah,88h; call far [bp]
        add ecx,1 + {distance}; mov [table+1Ah],ecx; shr ecx,24; mov [table+1Fh],cl
        push cs; pop es; mov si,table; mov cx,1; mov ah,87h; int 15h
        mov al,ah; mov ah,4Ch; int 21h; table: times 48 db 0"
    )
}

#[test]
fn the_bios_copy_does_not_reach_the_memory_of_the_folders() {
    for (distance, status) in [(-2, 0), (-1, 2), (512 << 10, 2)] {
        let folder = Folder::new().asm("poke.com", &copy_to(distance));
        assert_eq!(folder.run(&["poke.com"]).status, Some(status), "{distance}");
    }
}

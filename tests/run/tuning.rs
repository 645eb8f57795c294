//! Keeping writes away from translated code. QEMU's own trace counts the slow ones.

use crate::folder::Folder;

const OFF: [&str; 2] = ["--config", "TUNING=OFF"];

/// The page at 8000:0000 gets code that runs once, and a counter that goes up with each of twenty
/// ticks. Then the byte at 8000:0900 is written 1,000 times. The exit code is 0 if the page is sound.
fn slow_writes(setting_up: &str, waiting: &str, options: &[&str]) -> usize {
    let program = format!(
        "push 8000h; pop es; push 40h; pop fs; {setting_up};\
         mov byte [es:100h],0CBh; call 8000h:100h; mov word [es:800h],0;\
         tick: mov bp,[fs:6Ch]; same: {waiting}; cmp bp,[fs:6Ch]; je same;\
         inc word [es:800h]; cmp word [es:800h],20; jb tick;\
         mov cx,1000; again: mov [es:900h],cl; loop again;\
         mov al,[es:100h]; sub al,0CBh; mov ah,4Ch; int 21h;\
         timer: push ax; inc word [fs:6Ch]; mov al,20h; out 20h,al; pop ax; iret"
    );
    let folder = Folder::new().asm("a.com", &program);
    let trace = ["-q=-d", "-q=trace:memory_notdirty_write_access", "-q=-D", "-q=trace", "a.com"];
    assert_eq!(folder.run(&[options, &trace].concat()).status, Some(0));
    folder.text("trace").matches(" 0x80900 ram_addr").count()
}

#[test]
fn dead_code_stops_slowing_writes_unless_tuning_is_off() {
    assert!(slow_writes("nop", "nop", &[]) < 10);
    assert!(slow_writes("nop", "nop", &OFF) >= 1000);
}

#[test]
fn it_does_so_under_a_program_that_keeps_the_timer_for_itself() {
    let taking = "mov ax,2508h; mov dx,timer; int 21h";
    assert!(slow_writes(taking, "mov ax,4400h; xor bx,bx; int 21h", &[]) < 10);
}

#[test]
fn memory_that_an_open_dma_channel_reaches_is_left_alone() {
    let opening = "mov al,8; out 83h,al; mov al,1; out 0Ah,al";
    assert!(slow_writes(opening, "nop", &[]) >= 1000);
}

#[test]
fn a_data_segment_starts_a_page_unless_tuning_is_off() {
    let report = |distance| {
        format!("mov ax,cs; add ax,{distance}; mov ds,ax; mov ah,4Ch; int 21h; times 64 nop")
    };
    let folder = Folder::new().asm("a.com", &report(0x12)).asm("b.com", &report(0x13));
    let places = |options: &[&str]| {
        ["a.com", "b.com"].map(|name| folder.run(&[options, &[name]].concat()).status.unwrap())
    };
    assert_eq!(places(&[]), [0, 0]);
    let [first, second] = places(&OFF);
    assert_eq!((first + 1) % 256, second);
}

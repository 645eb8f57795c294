//! Finding the program, and giving it its arguments.

use crate::folder::Folder;

#[test]
fn hello_is_assembled_run_and_exits_properly() {
    let source = "org 100h\nmov ah,9\nmov dx,text\nint 21h\nret\ntext: db 'Hello',13,10,'$'\n";
    let folder = Folder::new().file("hello.asm", source);
    let ran = folder.shell(r#"nasm hello.asm -o hello.com && "$FERRODOS" run -t 120 hello.com"#);
    assert_eq!(ran.printed(), "Hello\r\n");
    assert_eq!(folder.names(""), ["hello.asm", "hello.com"]);
}

#[test]
fn a_program_is_found_by_any_of_its_names() {
    let folder =
        Folder::new().with("tail.com").with("Sub Folder, 1/tail.com").with("../out,side/tail.com");
    let folder = folder.with("a/b/c/d/e/f/g/tail.com").with("bin/tail.com").file("tail", "native");
    for copy in ["日本.com", "tail-1.2.com"] {
        std::fs::copy(folder.path("tail.com"), folder.path(copy)).unwrap();
    }
    for name in [
        "TAIL.COM",
        "tail",
        "日本",
        "./tail-1.2",
        "./Sub Folder, 1/tail.com",
        "../out,side/tail",
        "a/b/c/d/e/f/g/tail.com",
        "C:\\BIN\\TAIL",
    ] {
        assert_eq!(folder.run(&[name, "1"]).printed(), " 1", "{name}");
    }
}

#[test]
fn dos_looks_along_its_path() {
    let folder = Folder::new().with("bin/tail.com").file("sort/file", "");
    assert_eq!(folder.run(&["--env", "PATH=Q:\\;C:\\BIN", "tail", "x"]).printed(), " x");
    assert_eq!(folder.feed(&["sort"], b"b\r\na\r\n").printed(), "a\r\nb\r\n");
}

#[test]
fn arguments_stay_text() {
    let arguments = ["tail.com", "--help", "a,b", "c d", ">x", "|y", "%PATH%", "$HOME", "-t"];
    let folder = Folder::new().with("tail.com");
    assert_eq!(folder.run(&arguments).printed(), r#" --help a,b "c d" >x |y %PATH% $HOME -t"#);
}

#[test]
fn a_batch_file_gets_its_arguments_and_gives_the_last_exit_code() {
    let folder = Folder::new().with("tail.com").asm("seven.com", "mov ax,4C07h; int 21h");
    let folder = folder.file("My Script.bat", "@ECHO OFF\nTAIL %1 %2 %3 %4\nSEVEN\n");
    let ran = folder.run(&["My Script.bat", "a b", ">x", "%PATH%", "c"]);
    assert_eq!((ran.status, &*ran.out), (Some(7), &br#" "a b" ">x" %PATH% c"#[..]));
    folder.run(&["My Script.bat", "\"a\">x"]).assert_failure(125, "batch file");
}

#[test]
fn nothing_that_a_batch_file_is_given_redirects_its_commands() {
    let script = "@ECHO OFF\nIF NOT \"%1\"==\"\" ECHO %1 %2 %X% %_%\n";
    let folder = Folder::new().file("%x%.bat", script).file("v.txt", "kept");
    folder.run(&["%x%.bat", "5\"", "a>v.txt"]).assert_failure(125, "unpaired double quote");
    let ran = folder.run(&["-e", "X=b>v.txt", "-e", "_=mine", "%x%.bat", "a>v.txt", "5\""]);
    assert_eq!(ran.printed(), "\"a>v.txt\" 5\" b>v.txt mine\r\n");
    assert_eq!(folder.text("v.txt"), "kept");
}

#[test]
fn a_shell_line_runs_with_pipes_and_leaves_no_file_behind() {
    let folder = Folder::new().file("b.txt", "").file("a.txt", "");
    assert_eq!(folder.run(&["-c", "DIR /B | SORT /R"]).printed(), "b.txt\r\na.txt\r\n");
    assert_eq!(folder.names(""), ["a.txt", "b.txt"]);
}

#[test]
fn a_command_line_that_dos_cannot_take_is_refused() {
    let folder = Folder::new().with("tail.com").file("a.bat", "");
    let longest = "x".repeat(125);
    assert_eq!(folder.run(&["tail.com", &longest]).printed().len(), 126);
    folder.run(&["tail.com", &longest, ""]).assert_failure(125, "too long");
    folder.run(&["a.bat", &longest]).assert_failure(125, "too long");
    folder.run(&["-c", &longest]).assert_failure(125, "too long");
    folder.run(&["tail.com", "a\rb"]).assert_failure(125, "cannot take");
}

#[test]
fn make_drives_dos_tools_side_by_side_and_finds_their_output_up_to_date() {
    let rules = "all: a.out b.out c.out d.out e.out f.out\n\
                 %.out: %.src\n\t@$(FERRODOS) run -t 120 upper.com $< $@\n";
    let mut folder = Folder::new().with("upper.com").file("Makefile", rules);
    for name in 'a'..='f' {
        folder = folder.file(&format!("{name}.src"), name.to_string());
    }
    assert_eq!(
        folder.shell("export MAKEFLAGS=; make -s -j6 && make -sq && cat *.out").printed(),
        "ABCDEF"
    );
}

#[test]
fn a_hook_on_int_21h_sees_the_calls_of_the_shell() {
    let refuses_directories = "org 100h
        mov ax,3521h
        int 21h
        mov [old],bx
        mov [old+2],es
        mov dx,hook
        mov ax,2521h
        int 21h
        mov dx,end
        int 27h
    hook: cmp ax,7139h
        je refuse
        jmp far [cs:old]
    refuse: mov ax,5
        stc
        retf 2
    old: dd 0
    end:\n";
    let folder = Folder::new().file("hook.asm", refuses_directories);
    let folder = folder.file("job.bat", "@md before\r\n@hook\r\n@md after\r\n");
    folder.shell(r#"nasm hook.asm -o hook.com && "$FERRODOS" run -t 120 job.bat"#);
    assert_eq!(folder.names(""), ["before", "hook.asm", "hook.com", "job.bat"]);
}

fn main() -> std::process::ExitCode {
    ferrodos::cli::main()
}

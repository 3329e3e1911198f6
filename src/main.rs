fn main() -> std::process::ExitCode {
    pidcert::command_line()
}

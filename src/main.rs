fn main() -> std::process::ExitCode {
    // polars keeps a thread pool of its own, which only this variable can hold within `--threads`.
    // SAFETY: no other thread exists yet.
    unsafe { std::env::set_var("POLARS_MAX_THREADS", "1") };
    reweave::main()
}

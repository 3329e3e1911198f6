fn main() {
    // The examples are built in, so a change among them needs a new build.
    println!("cargo::rerun-if-changed=specs");
}

//! Opening a page in headless Chromium.

use std::fs;
use std::process::Command;

/// Whatever a page fetched, or tried to, reaches the console.
const WATCH: &str = r#"<script>
addEventListener("securitypolicyviolation", (event) => console.error(event.blockedURI));
addEventListener("load", () => {
  performance.getEntriesByType("resource").forEach((entry) => console.error(entry.name));
  const answer = encodeURIComponent(JSON.stringify(probe()));
  document.body.replaceChildren();
  document.body.dataset.answer = answer;
});
</script>"#;

const QUIET: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-logging=stderr",
    "--dump-dom",
];

fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n")
}

/// What the body of a JavaScript function returns in the loaded page, which must leave the console empty.
pub fn probe(page: &str, function: &str) -> serde_json::Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let scripts = format!("<script>function probe() {{ {function} }}</script>{WATCH}</body>");
    fs::write(&path, page.replace("</body>", &scripts)).unwrap();
    let open = |browser: &str| {
        Command::new(browser)
            .args(QUIET)
            // Chromium refuses to start as root with its sandbox on.
            .args(is_root().then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .arg(&path)
            .output()
            .ok()
    };
    let output = ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(open);
    let output = output.expect("chromium is not on the PATH; `make test` installs it");
    let [document, log] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(!log.contains(":CONSOLE"), "{log}");
    let answer = document.split("data-answer=\"").nth(1).unwrap_or_else(|| panic!("no answer: {log}"));
    serde_json::from_slice(&percent_decoded(answer.split('"').next().unwrap())).unwrap()
}

fn percent_decoded(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    bytes
}

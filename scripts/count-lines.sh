#!/bin/sh
# Counts the lines of Rust in each folder, without tests, comments and blank lines.
set -eu

for folder in "$@"; do
    find "$folder" -name '*.rs' ! -name tests.rs ! -path '*/tests/*' -exec awk -v folder="$folder" '
        FNR == 1 { in_tests = 0 }
        /^mod tests \{/ { in_tests = 1 }
        !in_tests && !/^[ \t]*(\/\/|#\[cfg\(test\)\]|$)/ { lines++ }
        END { printf "%6d  %s\n", lines, folder }' {} +
done

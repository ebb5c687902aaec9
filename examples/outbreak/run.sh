#!/usr/bin/env bash
# Tracing an outbreak in an office, where everyone passes it on within two days. Writes to the current folder.
set -euo pipefail
here=$(dirname "$0")

pathmill import "$here/contacts.csv" --contacts -o office.h5

# Whom can each known case have infected?
pathmill run office.h5 "$here/cases.csv" --max-wait 2d -o exposed.h5
pathmill export exposed.h5 -o exposed.csv
pathmill report exposed.h5 -o report.html

# Hana and Jon fall ill. Does a chain lead to them from Ada?
pathmill run office.h5 "$here/links.csv" --max-wait 2d -o links.h5
pathmill export links.h5 --steps -o chains.csv

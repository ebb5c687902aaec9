#!/usr/bin/env bash
# Nightly deliveries across a river, with a peak toll and deadlines. Writes to the current folder.
set -euo pipefail
here=$(dirname "$0")

# Once a month: the town, at 0.40 a kilometre.
pathmill import "$here/roads.csv" --undirected --cost '0.4*km' --time minutes --time-unit min \
  --vertices "$here/crossings.csv" --cost-profiles "$here/tolls.csv" --time-profiles "$here/traffic.csv" -o town.h5
pathmill prepare town.h5 -o town.index
pathmill run town.h5 "$here/orders.csv" --index town.index --sum km -o yesterday.h5

# Each night: the changes, which tonight close the toll-free bridge, and then the orders.
pathmill import town.h5 --update "$here/tonight.csv" -o tonight.h5
pathmill prepare tonight.h5 --reuse town.index -o tonight.index
pathmill run tonight.h5 "$here/orders.csv" --index tonight.index --sum km -o today.h5
pathmill verify tonight.h5 "$here/orders.csv" today.h5

# For the morning.
pathmill export today.h5 -o today.csv
pathmill export today.h5 --network tonight.h5 --steps -o schedules.csv
pathmill export today.h5 --network tonight.h5 --flows -o loads.csv
pathmill export today.h5 --network tonight.h5 -o routes.geojson
pathmill report today.h5 --network tonight.h5 --against yesterday.h5 -o report.html

"""Measure the checks of real data, and write the results page. Run it by `make cautions`."""

import argparse
from pathlib import Path

from validation.cautions.measure import measure
from validation.cautions.page import results_page
from validation.cautions.processes import LISTS, processes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path)
    parser.add_argument("--samples", type=int, default=120, help="for each DGP")
    arguments = parser.parse_args()
    rates = {
        name: [measure(process, arguments.samples) for process in processes(file)]
        for name, file in LISTS.items()
    }
    arguments.page.write_text(results_page(rates, arguments.samples), encoding="utf-8")


if __name__ == "__main__":
    main()

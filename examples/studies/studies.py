"""Locates a published critical point, or draws three figures on pairing beyond the paper.

Stop it at any time: the same command carries on.
"""

import argparse

import campaign
import pairing
from critical_points import TRANSITIONS


def study(options: argparse.Namespace) -> None:
    results = options.folder / "results.json"
    if options.study == "pairing":
        campaign.simulate(pairing.gap_runs(), options.effort, options.folder / "gap.json")
        campaign.simulate(pairing.stiffness_runs(), options.effort, results)
        campaign.simulate(pairing.entropy_runs(), options.effort, options.folder / "entropy.json")
        pairing.analyse(options.folder)
    else:
        campaign.simulate(TRANSITIONS[options.study].runs(), options.effort, results)
        TRANSITIONS[options.study].analyse(options.folder)
    print(f"The figures are in {options.folder}.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.sh", description=__doc__)
    parser.add_argument("study", choices=[*TRANSITIONS, "pairing"])
    campaign.main(parser, study)


if __name__ == "__main__":
    main()

"""The `lifelaws` command. Each subcommand imports what it needs only when it runs."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from lifelaws import __version__
from lifelaws.errors import InputError, os_problem, program_fault
from lifelaws.io.reading.options import OPTIONS

_EXIT_CODES = "exit codes: 0 done; 1 no model has an estimate, or a check failed; 2 bad input"
_METHODS = "mle, mps, ls, wls, cvm, ad, rtad, ltad or pce"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lifelaws", description="Fit and simulate lifetime distributions.", epilog=_EXIT_CODES
    )
    parser.add_argument("--version", action="version", version=f"lifelaws {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, names_laws: bool = False) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name, help=summary, description=summary, epilog=_EXIT_CODES, allow_abbrev=False
        )
        if names_laws:
            sub.add_argument(
                "--config", metavar="FILE", help="a YAML file whose `laws` define your own models"
            )
            sub.add_argument("--json", action="store_true", help="print JSON instead of a table")
        return sub

    fit = command("fit", "fit models to a file of lifetimes and rank them", names_laws=True)
    fit.add_argument("file", metavar="FILE", help="CSV, TSV, text or xlsx")
    fit.add_argument(
        "-m",
        "--model",
        action="append",
        help="such as weibull or 'kumaraswamy(weibull)'; repeatable (default: eleven common laws)",
    )
    fit.add_argument("--method", default="mle", help=f"{_METHODS} (default: mle)")
    fit.add_argument(
        "--effects",
        action="append",
        default=[],
        metavar="FORMULA",
        help="covariates that act on time, as in 'age + group', or on the hazard, the odds or a parameter, "
        "as in 'hazard ~ age'; repeatable",
    )
    fit.add_argument(
        "--given",
        action="append",
        default=[],
        metavar="UNIT",
        help="a unit whose quantiles to give, as in age=50,group=B; repeatable",
    )
    fit.add_argument("--out", metavar="DIR", help="also write tables, figures and fits.json there")
    reading = fit.add_argument_group("reading the file (found automatically unless the file is ambiguous)")
    for name, text in OPTIONS.items():
        reading.add_argument(f"--{name.replace('_', '-')}", help=text)

    command("models", "list the baselines, generators and named models", names_laws=True)

    simulate = command("simulate", "run a Monte Carlo study of one law", names_laws=True)
    simulate.add_argument("model", metavar="MODEL")
    simulate.add_argument("truth", nargs="+", metavar="NAME=VALUE", help="the true parameters")
    simulate.add_argument(
        "-n", "--n", type=int, action="append", required=True, help="sample size; repeatable"
    )
    simulate.add_argument("--replicates", type=int, default=1000)
    simulate.add_argument("--seed", type=int, default=0)
    simulate.add_argument(
        "--method", action="append", help=f"{_METHODS}, or bayes; repeatable (default: mle)"
    )
    simulate.add_argument(
        "--censoring",
        metavar="SCHEME",
        help="TYPE:FRACTION or TYPE:SETTING=VALUE, as in type1:0.2, type2:failures=20, random:0.3, "
        "progressive:removals=2,0,5 or inspection:times=1,2,4",
    )
    simulate.add_argument(
        "--optimiser", action="append", help="converged, nelder_mead or bfgs; repeatable (default: converged)"
    )
    simulate.add_argument(
        "--fixed", action="append", default=[], metavar="NAME", help="hold at the truth; repeatable"
    )
    simulate.add_argument(
        "--prior",
        action="append",
        default=[],
        metavar="NAME=PRIOR",
        help='for bayes, as in "rate=gamma(shape=2, rate=1)"; one for each parameter',
    )
    simulate.add_argument(
        "--loss",
        action="append",
        default=[],
        help="for bayes: squared, absolute, linex(c) or entropy(q); repeatable (default: squared)",
    )
    simulate.add_argument("--start", choices=("truth", "search"), default="truth")
    simulate.add_argument("--out", metavar="DIR", help="also write summary.csv and replicates.csv there")

    command("new", "lay out a working project in a new folder").add_argument("folder", metavar="DIR")

    verify = command("verify", "check an archive, packed or unpacked, against its manifest")
    verify.add_argument(
        "archive",
        nargs="?",
        default=".",
        metavar="ARCHIVE",
        help="a .tar.gz file or a folder (default: here)",
    )
    verify.add_argument(
        "--rebuild",
        action="store_true",
        help="also run the archive's code in a scratch folder and compare the numbers",
    )
    verify.add_argument("--cores", type=int, default=os.cpu_count() or 1)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if getattr(arguments, "config", None):
            from lifelaws.io.yaml_files import read_yaml
            from lifelaws.pipeline.config.validation import validated

            validated({"laws": read_yaml(arguments.config).get("laws")})
        return import_module(f"lifelaws.commands.{arguments.command}").run(arguments)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"error: {os_problem(error)}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    except Exception:
        print(program_fault(), file=sys.stderr)
        return 3
    return 2

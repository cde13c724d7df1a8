from egtsym.cli.main import run

run()

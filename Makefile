# Each target sets up .venv with what it needs. JOBS, SEED, RUNS and PARTS are optional: make tables SEED=1000

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
COEA := $(BIN)/coea
CORES := $(if $(JOBS),--jobs $(JOBS))
REPRODUCE := $(COEA) reproduce $(CORES) $(if $(SEED),--seed $(SEED))
PAPERS := atm aatm hea-act ade

.PHONY: demo test lint docs reference tables $(PAPERS:%=tables-%) cec2006 cec2010 cec2017 cec2017-d50 cec2017-rdex cec2020rw baselines handlers bench profiles ablation
.PRECIOUS: $(VENV)/has-%

demo: $(VENV)/has-coea
	$(COEA) run configs/atm_g10.yaml configs/aatm_g10.yaml $(CORES)
	$(COEA) table --compare atm aatm --problem g10

test: $(VENV)/has-test
	$(BIN)/pytest -n auto --dist worksteal

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

docs: $(VENV)/has-docs
	$(BIN)/mkdocs build --strict
	@echo "To read and search it, run $(BIN)/mkdocs serve"

reference: $(VENV)/has-coea
	$(COEA) schema > configs/schema.json
	$(BIN)/python -m docsite

tables: $(VENV)/has-coea
	$(REPRODUCE)

$(PAPERS:%=tables-%): tables-%: $(VENV)/has-coea
	$(REPRODUCE) $*

cec2006: $(VENV)/has-coea
	$(COEA) run configs/cec2006.yaml $(CORES) > /dev/null
	$(COEA) table configs/cec2006.yaml --protocol --published --output results/cec2006.md
	$(COEA) table configs/cec2006.yaml --protocol --published

# These download their suite's data on first use, and take up to hours. They go on where they stopped.
cec2010 cec2017 cec2017-rdex cec2020rw: $(VENV)/has-coea
	$(COEA) run configs/$@.yaml $(CORES) $(if $(RUNS),--runs $(RUNS)) > /dev/null
	$(COEA) table configs/$@.yaml --protocol --published --output results/$@.md

cec2017-d50: $(VENV)/has-coea
	$(COEA) run --problem $@ --algorithm de-sqp --runs $(or $(RUNS),3) $(CORES) > /dev/null
	$(COEA) table --problem $@ --compare de-sqp --protocol --published --output results/$@.md

baselines: $(VENV)/has-libraries
	$(COEA) run configs/sr.yaml configs/design.yaml configs/design-more.yaml benchmarks/rough.yaml $(CORES) > /dev/null
	$(COEA) table configs/sr.yaml --published --output results/sr.md
	$(COEA) table configs/design.yaml --protocol --output results/design.md
	$(COEA) table configs/design-more.yaml --test ranksum --output results/design-more.md
	$(COEA) table benchmarks/rough.yaml --test ranksum --output results/rough.md

handlers: $(VENV)/has-coea
	$(COEA) run configs/handlers.yaml $(CORES) > /dev/null
	$(COEA) table configs/handlers.yaml --ranks --test ranksum --output results/handlers.md
	$(COEA) plot ranks configs/handlers.yaml --output results/figures/handlers.png

bench: $(VENV)/has-bench
	$(BIN)/python -m benchmarks $(PARTS)

profiles: $(VENV)/has-bench
	$(BIN)/python -m benchmarks.few_evaluations

ablation: $(VENV)/has-coea
	$(BIN)/python -m benchmarks.ablation

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-coea: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@ $(VENV)/has-coea $(if $(filter dev,$*),$(VENV)/has-test $(VENV)/has-docs)

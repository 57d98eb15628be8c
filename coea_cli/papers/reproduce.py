"""The runs that some tables and figures need, and writing those once the runs exist."""

import logging
from collections.abc import Iterator, Sequence

from coea_cli.bundle import BUNDLE
from coea_cli.config.draft import read_config
from coea_cli.config.plan import Job, plan
from coea_cli.errors import notices
from coea_cli.figures.canvas import rendered
from coea_cli.files import write_whole
from coea_cli.papers.contents import PaperFigure, PaperTable, exhibits
from coea_cli.papers.illustrations import paper_figure
from coea_cli.papers.layouts import paper_table
from coea_cli.papers.published import cells_in, designs_in
from coea_cli.papers.score import HEADING, Row, score_figure, score_page, verdict_row, with_earlier
from coea_cli.records.store import Store
from coea_cli.statistics.choices import Result
from coea_cli.statistics.sample import Sample
from coea_cli.tables.formats import as_csv, as_latex, as_markdown
from coea_cli.tables.table import Table

PAPER_WIDTH = 142  # characters; a paper's table may reach into the margins to stay in one piece


class Reproduction:
    def __init__(self, texts: Sequence[str], seed: int, store: Store) -> None:
        self.tables, self.figures = exhibits(texts)
        self.seed, self.store = seed, store
        configs = {each.config for each in (*self.tables, *self.figures) if each.config}
        self._plans = {name: self._plan(name) for name in configs}
        self._samples: dict[str, Sample] = {}

    @property
    def jobs(self) -> list[Job]:
        jobs = [*map(self._jobs_of, self.tables), *map(self._jobs_of, self.figures)]
        return [job for some in jobs for job in some]

    def write_tables(self) -> Iterator[Table]:
        for spec in self.tables:
            table = paper_table(spec, self._samples_of(spec), self.seed)
            self._write(f"tables/{spec.stem}.md", as_markdown(table))
            self._write(f"tables/{spec.stem}.tex", as_latex(table, PAPER_WIDTH))
            yield table

    def write_figures(self) -> None:
        for spec in self.figures:
            figure = paper_figure(spec, self._samples_of(spec))
            self._write(f"figures/{spec.stem}.png", rendered(figure, "png"))

    def write_score(self) -> list[Row]:
        """Returns the verdicts on the tables that were asked for."""
        samples = dict.fromkeys(s for spec in self.tables for s in self._samples_of(spec))
        rows = [row for sample in samples if (row := verdict_row(sample))]
        if rows:
            everything = with_earlier(rows, self.store.results / "reproduction.csv")
            self._write("reproduction.csv", as_csv(everything))
            readme = self.store.results / "README.md"
            is_ours = not readme.exists() or readme.read_bytes().startswith(HEADING.encode())
            self._write("README.md" if is_ours else "reproduction.md", score_page(everything))
            self._write("figures/score.png", rendered(score_figure(everything), "png", dpi=150))
        return rows

    def _plan(self, name: str) -> list[Job]:
        path = BUNDLE / "configs" / "papers" / f"{name}.yaml"
        draft = read_config(path, [(f"seed={self.seed}", "--seed")])
        # Some published settings end above the tolerance on purpose, and are judged there.
        level = notices.level
        notices.setLevel(logging.ERROR)
        try:
            return plan(draft)
        finally:
            notices.setLevel(level)

    def _jobs_of(self, spec: PaperTable | PaperFigure) -> list[Job]:
        jobs = self._plans.get(spec.config or "", [])
        if isinstance(spec, PaperFigure):
            return [job for job in jobs if job.setting.problem in spec.problems]
        wanted = {(cell.method, cell.problem) for cell in cells_in(spec)}
        wanted |= {(design["method"], design["problem"]) for design in designs_in(spec)}
        return [job for job in jobs if (job.setting.algorithm, job.setting.problem) in wanted]

    def _samples_of(self, spec: PaperTable | PaperFigure) -> list[Sample]:
        for job in (jobs := self._jobs_of(spec)):
            if job.setting.identity not in self._samples:
                shelf = self.store.shelf(job.setting, job.seeds)
                self._samples[job.setting.identity] = Sample.read(shelf, Result.FINAL)
        return [self._samples[job.setting.identity] for job in jobs]

    def _write(self, name: str, content: str | bytes) -> None:
        write_whole(self.store.results / name, content)

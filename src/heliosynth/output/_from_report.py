"""The public names of ``heliosynth._report``. This is the only import that points up the tree."""

# ruff: noqa: F401
from heliosynth._report.design_page import check_page_path, write_design_page
from heliosynth._report.figures import FinishedFigure, draw_figure, finish_figure, save_figure
from heliosynth._report.pages.paper import write_paper_files, write_paper_table, write_paper_work
from heliosynth._report.pages.provenance import write_provenance_page
from heliosynth._report.pages.report import write_station_page, write_study_page
from heliosynth._report.pages.works import write_work_page
from heliosynth._report.stage_modules import stage_title
from heliosynth._report.stages.adapt import adaptation_figure
from heliosynth._report.stages.overview import network_in_words
from heliosynth._report.summaries import describe_stage, plot_stage
from heliosynth._report.works.build import write_work_items
from heliosynth._report.works.index import write_works_index

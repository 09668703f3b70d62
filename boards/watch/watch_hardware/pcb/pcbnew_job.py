"""Run by the Python that KiCad came with: pcbnew_job.py BOARD.kicad_pcb REPORT FOLDER.

It fills the zones, writes the report of the design rules, and plots that very board.
"""

import sys
from pathlib import Path
from typing import Any

import pcbnew

_LAYERS = ("F_Cu", "B_Cu", "F_Mask", "B_Mask", "F_SilkS", "B_SilkS", "F_Paste", "Edge_Cuts")


def _plot_gerbers(board: Any, folder: Path) -> None:
    plotter = pcbnew.PLOT_CONTROLLER(board)
    options = plotter.GetPlotOptions()
    options.SetOutputDirectory(str(folder))
    options.SetUseAuxOrigin(True)
    options.SetUseGerberProtelExtensions(True)
    options.SetSubtractMaskFromSilk(True)
    options.SetDrillMarksType(options.NO_DRILL_SHAPE)
    for layer in _LAYERS:
        plotter.SetLayer(getattr(pcbnew, layer))
        plotter.OpenPlotfile(layer, pcbnew.PLOT_FORMAT_GERBER, layer)
        plotter.PlotLayer()
    plotter.ClosePlot()


def _write_drills(board: Any, folder: Path) -> None:
    writer = pcbnew.EXCELLON_WRITER(board)
    mirrored = short_header = one_file = False
    writer.SetOptions(mirrored, short_header, board.GetDesignSettings().GetAuxOrigin(), one_file)
    writer.SetFormat(True)
    writer.CreateDrillandMapFilesSet(str(folder), True, False)


def _plot_assembly_drawing(board: Any, folder: Path) -> None:
    """The parts are too small for their names to be printed on the board."""
    plotter = pcbnew.PLOT_CONTROLLER(board)
    options = plotter.GetPlotOptions()
    options.SetOutputDirectory(str(folder))
    options.SetUseAuxOrigin(False)
    options.SetScale(5)
    options.SetExcludeEdgeLayer(False)
    plotter.SetLayer(pcbnew.F_Fab)
    plotter.OpenPlotfile("assembly", pcbnew.PLOT_FORMAT_PDF, "assembly")
    plotter.PlotLayer()
    plotter.ClosePlot()


def main(source: str, report: str, folder: str) -> None:
    board = pcbnew.LoadBoard(source)
    board.BuildConnectivity()
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    pcbnew.WriteDRCReport(board, report, pcbnew.EDA_UNITS_MILLIMETRES, True)
    _plot_gerbers(board, Path(folder) / "gerbers")
    _write_drills(board, Path(folder) / "gerbers")
    _plot_assembly_drawing(board, Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])

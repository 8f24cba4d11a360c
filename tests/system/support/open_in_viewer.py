"""Prints as JSON what ParaView, or VTK, finds in a run's series. Runs in that program's Python."""
import json
import pathlib
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter


def describe(time, grid):
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    data = sizes.GetOutput().GetCellData()
    size = sum(vtk_to_numpy(data.GetArray(name)) for name in ("Length", "Area", "Volume"))
    return {"time": time, "sizes": size.tolist(),
            "density": vtk_to_numpy(data.GetArray("density")).tolist()}


def by_paraview(series):
    """OpenDataFile picks the reader as File > Open does."""
    from paraview import simple
    reader = simple.OpenDataFile(str(series))
    for time in list(reader.TimestepValues):
        reader.UpdatePipeline(time)
        yield describe(time, reader.GetClientSideObject().GetOutputDataObject(0))


def by_vtk(series):
    from vtkmodules.vtkIOHDF import vtkHDFReader
    for entry in json.loads(series.read_text())["files"]:
        reader = vtkHDFReader()
        reader.SetFileName(str(series.parent / entry["name"]))
        reader.Update()
        yield describe(entry["time"], reader.GetOutputDataObject(0))


if __name__ == "__main__":
    read = {"paraview": by_paraview, "vtk": by_vtk}[sys.argv[1]]
    print(json.dumps(list(read(pathlib.Path(sys.argv[2])))))

"""Writes a small CGNS file in its HDF5 form, as Debian's Gmsh cannot."""
import h5py
import numpy as np

ELEMENTS = {2: 3, 3: 5, 4: 10}  # of simplices, by their corners
MIXED = 20


def node(parent, name, label, data=None):
    group = parent.create_group(name, track_order=True)
    if isinstance(data, str):
        data = np.frombuffer(data.encode(), np.int8)
    kind = "MT" if data is None else {"int8": "C1", "int32": "I4", "float32": "R4",
                                      "float64": "R8"}[data.dtype.name]
    describe(group, name, label, kind)
    if data is not None:
        group[" data"] = data
    return group


def describe(group, name, label, kind):
    for key, text, size in [("name", name, 33), ("label", label, 33), ("type", kind, 3)]:
        group.attrs[key] = np.array(text, f"S{size}")
    group.attrs["flags"] = np.int32([1])


def su2_to_cgns(source, target, mixed=False, offsets=True):
    """From a mesh of simplices, as Gmsh writes it."""
    lines = iter(source.read_text().splitlines())

    def rows():
        return np.array([next(lines).split() for _ in range(int(next(lines).split()[1]))], float)

    dimension = int(next(lines).split()[1])
    sections = {"gas": rows()[:, 1:dimension + 2]}
    points = rows()
    for _ in range(int(next(lines).split()[1])):
        name = next(lines).split()[1]
        sections[name] = rows()[:, 1:]
    with h5py.File(target, "w", track_order=True) as file:
        describe(file, "HDF5 MotherNode", "Root Node of HDF5 File", "MT")
        file[" format"] = np.frombuffer(b"IEEE_LITTLE_32\0", np.int8)
        file[" hdf5version"] = np.frombuffer(b"HDF5 Version 1.10.0".ljust(33, b"\0"), np.int8)
        node(file, "CGNSLibraryVersion", "CGNSLibraryVersion_t", np.float32([3.4]))
        base = node(file, "Base", "CGNSBase_t", np.int32([dimension, dimension]))
        zone = node(base, "Zone", "Zone_t", np.int32([[len(points)], [len(sections["gas"])], [0]]))
        node(zone, "ZoneType", "ZoneType_t", "Unstructured")
        grid = node(zone, "GridCoordinates", "GridCoordinates_t")
        for axis in range(dimension):
            node(grid, "Coordinate" + "XYZ"[axis], "DataArray_t", points[:, axis])
        count = 0
        for name, corners in sections.items():
            kind, numbers = ELEMENTS[corners.shape[1]], corners + 1
            section = node(zone, name, "Elements_t", np.int32([MIXED if mixed else kind, 0]))
            node(section, "ElementRange", "IndexRange_t",
                 np.int32([count + 1, count + len(corners)]))
            if mixed:
                numbers = np.insert(numbers, 0, kind, axis=1)
            if mixed and offsets:
                node(section, "ElementStartOffset", "DataArray_t",
                     np.int32(np.arange(len(numbers) + 1) * numbers.shape[1]))
            node(section, "ElementConnectivity", "DataArray_t", np.int32(numbers.ravel()))
            count += len(corners)
    return target

"""Writes a small CGNS file in its HDF5 form, as Debian's Gmsh cannot."""
import h5py
import numpy as np

# By dimension and number of corners.
ELEMENTS = {(1, 2): 3, (2, 3): 5, (2, 4): 7, (3, 4): 10, (3, 5): 12, (3, 6): 14, (3, 8): 17}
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


def new_file(path):
    file = h5py.File(path, "w", track_order=True)
    describe(file, "HDF5 MotherNode", "Root Node of HDF5 File", "MT")
    file[" format"] = np.frombuffer(b"IEEE_LITTLE_32\0", np.int8)
    file[" hdf5version"] = np.frombuffer(b"HDF5 Version 1.10.0".ljust(33, b"\0"), np.int8)
    node(file, "CGNSLibraryVersion", "CGNSLibraryVersion_t", np.float32([3.4]))
    return file


def add_block(base, name, block, patches):
    """A structured zone. `patches` have their two opposite corners, counted from 1."""
    sizes = np.int32(block.shape[:0:-1])
    zone = node(base, name, "Zone_t", np.array([sizes, sizes - 1, 0 * sizes]))
    node(zone, "ZoneType", "ZoneType_t", "Structured")
    grid = node(zone, "GridCoordinates", "GridCoordinates_t")
    for axis, values in zip("XYZ", block):
        node(grid, "Coordinate" + axis, "DataArray_t", 1.0 * values)
    conditions = node(zone, "ZoneBC", "ZoneBC_t")
    for title, corners in patches.items():
        node(node(conditions, title, "BC_t", "BCGeneral"), "PointRange", "IndexRange_t",
             np.int32(corners))


def add_base(file, points, sections, name="Base", mixed=False, offsets=True, dimension=None):
    """`sections` hold corners counted from 0, the cells first. Returns the zone."""
    dimension = dimension or points.shape[1]
    base = node(file, name, "CGNSBase_t", np.int32([dimension, points.shape[1]]))
    return add_zone(base, "Zone", points, sections, mixed, offsets)


def add_zone(base, name, points, sections, mixed=False, offsets=True):
    dimension, cells = base[" data"][0], next(iter(sections.values()))
    zone = node(base, name, "Zone_t", np.int32([[len(points)], [len(cells)], [0]]))
    node(zone, "ZoneType", "ZoneType_t", "Unstructured")
    grid = node(zone, "GridCoordinates", "GridCoordinates_t")
    for axis, values in zip("XYZ", points.T):
        node(grid, "Coordinate" + axis, "DataArray_t", values)
    count = 0
    for title, corners in sections.items():
        kind = ELEMENTS[dimension - (corners is not cells), corners.shape[1]]
        numbers = corners + 1
        section = node(zone, title, "Elements_t", np.int32([MIXED if mixed else kind, 0]))
        node(section, "ElementRange", "IndexRange_t", np.int32([count + 1, count + len(corners)]))
        if mixed:
            numbers = np.insert(numbers, 0, kind, axis=1)
        if mixed and offsets:
            node(section, "ElementStartOffset", "DataArray_t",
                 np.int32(np.arange(len(numbers) + 1) * numbers.shape[1]))
        node(section, "ElementConnectivity", "DataArray_t", np.int32(numbers.ravel()))
        count += len(corners)
    return zone


def add_condition(zone, name, members, location=None, family=None):
    """`members` are counted from 1."""
    conditions = zone["ZoneBC"] if "ZoneBC" in zone else node(zone, "ZoneBC", "ZoneBC_t")
    condition = node(conditions, name, "BC_t", "FamilySpecified" if family else "BCGeneral")
    node(condition, "PointList", "IndexArray_t", np.int32(members).reshape(-1, 1))
    if location:
        node(condition, "GridLocation", "GridLocation_t", location)
    if family:
        node(condition, "FamilyName", "FamilyName_t", family)


def su2_to_cgns(source, target, **layout):
    """From a mesh of simplices, as Gmsh writes it."""
    lines = iter(source.read_text().splitlines())

    def rows():
        return np.array([next(lines).split() for _ in range(int(next(lines).split()[1]))], float)

    dimension = int(next(lines).split()[1])
    sections = {"gas": rows()[:, 1:dimension + 2]}
    points = rows()[:, :dimension]
    for _ in range(int(next(lines).split()[1])):
        name = next(lines).split()[1]
        sections[name] = rows()[:, 1:]
    with new_file(target) as file:
        add_base(file, points, sections, **layout)
    return target

# Writes plant.json's problem as SciPy and NumPy do, a log, and what is to be refused. Run it here: python3 write.py
import json

import numpy as np
import scipy.io
import scipy.sparse

plant = {key: np.array(value) for key, value in json.load(open("plant.json", encoding="utf-8")).items()}
plant.update(B=plant["B"].astype(np.int8), Q=plant["Q"].astype(np.float32), pattern=plant["pattern"].astype(bool))
scipy.io.savemat("scipy.mat", plant)
scipy.io.savemat("scipy-compressed.mat", plant, do_compression=True, oned_as="column")
np.savez("numpy.npz", **plant)
turned = {key: np.array(value, dtype=value.dtype.newbyteorder(">"), order="F") for key, value in plant.items()}
np.savez_compressed("numpy-big-endian-fortran.npz", **turned)
np.savez("object.npz", A=np.array([[1, 2], [3]], dtype=object))
np.savez("complex.npz", A=1j)
np.savez("unnamed.npz", np.eye(2))

log = np.array([[0, 0.25, -1.5], [1, 0.125, 3], [2, -4, 0.5], [3, 1, 2]])
np.save("log.npy", log)
np.save("log-single-fortran.npy", np.asfortranarray(log, dtype=">f4"))

# loop.json's problem, with names as a cell array, a matrix of characters and NumPy's strings, and with sparse matrices.
loop = json.load(open("loop.json", encoding="utf-8"))
loop.update({key: json.dumps(loop[key]) for key in ("outputs", "limits", "plants")})
np.savez("loop.npz", **loop)
loop.update(A=scipy.sparse.csc_matrix(loop["A"]), C=scipy.sparse.csc_matrix(loop["C"], dtype=bool))
scipy.io.savemat("loop-characters.mat", loop)
loop.update({key: np.array(loop[key], dtype=object) for key in loop if key.endswith("_names")})
scipy.io.savemat("loop-cells.mat", loop, do_compression=True)

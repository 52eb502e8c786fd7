# Writes plant.json's problem as SciPy and NumPy do, a log, and what is to be refused. Run it here: python3 write.py
import json

import numpy as np
import scipy.io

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

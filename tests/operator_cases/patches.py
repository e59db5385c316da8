from helicoid.operators import Diagonal, Identity
from helicoid.operators.patches import Patches, Patching, Slicewise, patchwise
from operator_cases import random_shape, random_values


def random_patches(random):
    shape = random_shape(random)
    return Patches(shape, random_shape(random, len(shape)), random_shape(random, len(shape), 1, 3))


def case_patching(random):
    return Patching(random_patches(random))


def case_slicewise(random):
    shape = random_shape(random)
    return Slicewise([Diagonal(random_values(random, shape)) for _ in range(3)])


def case_patchwise(random):
    patches = random_patches(random)
    return patchwise(Identity(patches.patch_shape), patches)

"""Named tuples that compiled code passes by their address.

Numba passes a tuple as all the numbers in it, seven for each array. With hundreds of them, a call is slow to
compile and slow to make.
"""

import hashlib
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type)


def by_reference(named_tuple: Class) -> Class:
    """Mark a large named tuple. Compiled code can then only read its fields by name, and pass it on."""

    @typeof_impl.register(named_tuple)
    def type_of(value: Any, context: Any) -> _Reference:
        fields = [typeof_impl(field, context) for field in value]
        stored = [field.target if isinstance(field, _Reference) else field for field in fields]
        return _Reference(types.BaseTuple.from_types(stored, named_tuple))

    return named_tuple


class _Reference(types.Type):
    """The address of a named tuple. Tuples within it are stored in place, and are read as references."""

    def __init__(self, target: Any) -> None:
        self.target = target
        # Numba tells types apart by their names, which also go into the name of each function.
        kind = target.instance_class
        digest = hashlib.sha256(f"{kind.__module__}.{target.name}".encode()).hexdigest()
        super().__init__(f"{kind.__name__}_{digest[:16]}")


@register_model(_Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())

    def from_argument(self, builder: Any, value: Any) -> Any:
        """Tell LLVM that no array overlaps the tuple, so that it may read the fields once, before a loop."""
        if "alwaysinline" not in builder.function.attributes:
            value.add_attribute("noalias")
            value.attributes.align = 8
            value.attributes.dereferenceable = cpu_target.target_context.get_abi_sizeof(self.be_type.pointee)
        return value


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        if name not in reference.target.fields:
            return None
        field = reference.target[reference.target.fields.index(name)]
        return _Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, address, 0, index)
    return field if isinstance(reference.target[index], types.BaseNamedTuple) else builder.load(field)


@unbox(_Reference)
def _from_python(reference: _Reference, value: Any, unboxing: Any) -> Any:
    native = unboxing.unbox(reference.target, value)
    address = cgutils.alloca_once_value(unboxing.builder, native.value)
    return NativeValue(address, native.is_error, native.cleanup)

"""A function's way through numba and LLVM, without the steps that a kernel does not need.

numba optimises and assembles every function that it meets, down to `min` and `np.empty`, and then
again inside each caller. Here a function is lowered to LLVM's code once. Only a kernel that Python
calls is linked with its callees, optimised and assembled.
"""

# mypy: allow-subclassing-any

import contextlib
import gc
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from llvmlite.binding import (
    FunctionPassManager,
    create_pass_builder,
    create_pipeline_tuning_options,
    parse_assembly,
)
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.cpu import CPUContext
from numba.core.registry import cpu_target
from numba.core.types.functions import BaseFunction

from coea_cli._helpers.deferred_interrupts import deferred_interrupts

# For features of Python that no kernel uses. numba analyses a function anew after each pass.
_SKIPPED_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.RewriteSemanticConstants,
    untyped_passes.DeadBranchPrune,
    untyped_passes.RewriteDynamicRaises,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    typed_passes.NopythonRewrites,
)
# In this order, `a if c else b` becomes a select before its loads can sink into the branches.
_CLEAN_UP_PASSES = (
    FunctionPassManager.add_sroa_pass,
    FunctionPassManager.add_simplify_cfg_pass,
    FunctionPassManager.add_instruction_combine_pass,
    FunctionPassManager.add_refprune_pass,
)

# What the code below calls or replaces is looked up here, so that its absence shows at import.
_USED = (
    CPUContext.create_cfunc_wrapper,
    JITCPUCodegen._library_class,
    JITCPUCodegen._pass_builder,
    JITCPUCodegen._module_pass_manager,
    JITCodeLibrary._ensure_finalized,
    JITCodeLibrary._finalize_specific,
)
_call_type = BaseFunction.get_call_type


class KernelCompiler(Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0] not in _SKIPPED_PASSES]
        pipeline.finalize()
        return [pipeline]


class InliningCompiler(KernelCompiler):
    def define_pipelines(self) -> Any:
        name = self.state.func_id.func_qualname
        self.state.library = _InlinedLibrary(self.state.targetctx.codegen(), name)
        return super().define_pipelines()


@contextlib.contextmanager
def lowering_only() -> Iterator[None]:
    """What numba compiles meanwhile can be linked into a caller, and cannot run by itself."""
    with global_compiler_lock, contextlib.ExitStack() as stack:
        if JITCPUCodegen._library_class is not _CalleeLibrary:
            if gc.isenabled():  # compiling makes millions of objects, and hardly any garbage
                gc.disable()
                stack.callback(gc.enable)
            cpu_target.target_context.refresh()  # first, as it assembles numba's own runtime
            for owner, name, replacement in [
                (JITCPUCodegen, "_library_class", _CalleeLibrary),
                (CPUContext, "create_cfunc_wrapper", lambda *_: None),
                (BaseFunction, "get_call_type", _memoised_call_type()),
            ]:
                stack.callback(setattr, owner, name, getattr(owner, name))
                setattr(owner, name, replacement)
        yield


def _memoised_call_type() -> Any:
    """Type inference asks thousands of times what `a + b` is, for the same few types."""
    known: dict[Any, Any] = {}

    def call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if key not in known:
            known[key] = _call_type(function, context, arguments, keywords)
        return known[key]

    return call_type


class _CalleeLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes = FunctionPassManager()
                for add_pass in _CLEAN_UP_PASSES:
                    add_pass(passes)
                passes.run(function, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """There is no machine code in which numba could set the function's environment."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _InlinedLibrary(_CalleeLibrary):
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.add("alwaysinline")
        super().add_ir_module(module)


class KernelLibrary(JITCodeLibrary):
    """The machine code of a function that has been lowered, and of all that it calls."""

    def __init__(self, lowered: Any) -> None:
        super().__init__(lowered.target_context.codegen(), lowered.fndesc.qualname)
        self._symbol = lowered.fndesc.llvm_func_name
        self._wrapper_symbol = lowered.fndesc.llvm_cpython_wrapper_name
        self.enable_object_caching()
        self.add_linking_library(lowered.library)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        # The symbol must stay, since a formula's loop is called by its address.
        self._final_module.get_function(self._symbol).linkage = "external"
        # numba's own functions use no environment, and loading theirs would import much of it.
        for variable in self._final_module.global_variables:
            if variable.name.startswith("_ZN08NumbaEnv5numba"):
                variable.linkage = "internal"
        inlining, builder = self._codegen._module_pass_manager(
            opt=0, loop_vectorize=False, cost="cheap"
        )
        inlining.run(self._final_module, builder)
        tuning = create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization = True
        tuning.slp_vectorization = False
        tuning.loop_interleaving = False  # the loops are too short to gain by the longer code
        builder = create_pass_builder(self._codegen._tm, tuning)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)
        # Other processes give their functions the same names, so cached kernels must share none.
        for function in self._final_module.functions:
            if function.name.startswith("_ZN") and function.linkage.name == "linkonce_odr":
                function.linkage = "internal"

    def _get_module_for_linking(self) -> Any:
        """numba caches this beside the machine code. Nothing links it, so the names suffice."""
        names = self._symbol, self._wrapper_symbol
        return parse_assembly("".join(f'define void @"{name}"() {{ ret void }}' for name in names))

    def _finalize_specific(self) -> None:
        """LLVM hands over the machine code in a callback, which would swallow a Ctrl-C."""
        with deferred_interrupts():
            super()._finalize_specific()

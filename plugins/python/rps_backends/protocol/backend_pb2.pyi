from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
LIMIT_INTERRUPT: Limit
LIMIT_NONE: Limit
LIMIT_OTHER: Limit
LIMIT_TIME: Limit
STATUS_FEASIBLE: Status
STATUS_INFEASIBLE: Status
STATUS_INFEASIBLE_OR_UNBOUNDED: Status
STATUS_OPTIMAL: Status
STATUS_UNBOUNDED: Status
STATUS_UNKNOWN: Status

class Bounds(_message.Message):
    __slots__ = ["index", "lower", "upper"]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    index: _containers.RepeatedScalarFieldContainer[int]
    lower: _containers.RepeatedScalarFieldContainer[float]
    upper: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, index: _Optional[_Iterable[int]] = ..., lower: _Optional[_Iterable[float]] = ..., upper: _Optional[_Iterable[float]] = ...) -> None: ...

class Capabilities(_message.Message):
    __slots__ = ["continuous", "duals", "incremental", "integer", "progress", "seed", "start", "threads"]
    CONTINUOUS_FIELD_NUMBER: _ClassVar[int]
    DUALS_FIELD_NUMBER: _ClassVar[int]
    INCREMENTAL_FIELD_NUMBER: _ClassVar[int]
    INTEGER_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    continuous: bool
    duals: bool
    incremental: bool
    integer: bool
    progress: bool
    seed: bool
    start: bool
    threads: bool
    def __init__(self, continuous: bool = ..., integer: bool = ..., duals: bool = ..., start: bool = ..., incremental: bool = ..., progress: bool = ..., threads: bool = ..., seed: bool = ...) -> None: ...

class Columns(_message.Message):
    __slots__ = ["cost", "integer", "lower", "name", "upper"]
    COST_FIELD_NUMBER: _ClassVar[int]
    INTEGER_FIELD_NUMBER: _ClassVar[int]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    cost: _containers.RepeatedScalarFieldContainer[float]
    integer: _containers.RepeatedScalarFieldContainer[bool]
    lower: _containers.RepeatedScalarFieldContainer[float]
    name: _containers.RepeatedScalarFieldContainer[str]
    upper: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[_Iterable[str]] = ..., cost: _Optional[_Iterable[float]] = ..., lower: _Optional[_Iterable[float]] = ..., upper: _Optional[_Iterable[float]] = ..., integer: _Optional[_Iterable[bool]] = ...) -> None: ...

class Costs(_message.Message):
    __slots__ = ["column", "cost"]
    COLUMN_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    column: _containers.RepeatedScalarFieldContainer[int]
    cost: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, column: _Optional[_Iterable[int]] = ..., cost: _Optional[_Iterable[float]] = ...) -> None: ...

class DescribeRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Edit(_message.Message):
    __slots__ = ["column_bounds", "columns", "costs", "row_bounds", "rows", "terms"]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    COLUMN_BOUNDS_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    ROW_BOUNDS_FIELD_NUMBER: _ClassVar[int]
    TERMS_FIELD_NUMBER: _ClassVar[int]
    column_bounds: Bounds
    columns: Columns
    costs: Costs
    row_bounds: Bounds
    rows: Rows
    terms: Terms
    def __init__(self, columns: _Optional[_Union[Columns, _Mapping]] = ..., rows: _Optional[_Union[Rows, _Mapping]] = ..., terms: _Optional[_Union[Terms, _Mapping]] = ..., costs: _Optional[_Union[Costs, _Mapping]] = ..., column_bounds: _Optional[_Union[Bounds, _Mapping]] = ..., row_bounds: _Optional[_Union[Bounds, _Mapping]] = ...) -> None: ...

class Failure(_message.Message):
    __slots__ = ["message"]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    message: str
    def __init__(self, message: _Optional[str] = ...) -> None: ...

class Info(_message.Message):
    __slots__ = ["capabilities", "install", "name", "note", "tested", "unavailable", "version"]
    CAPABILITIES_FIELD_NUMBER: _ClassVar[int]
    INSTALL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    TESTED_FIELD_NUMBER: _ClassVar[int]
    UNAVAILABLE_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    capabilities: Capabilities
    install: str
    name: str
    note: str
    tested: str
    unavailable: str
    version: str
    def __init__(self, name: _Optional[str] = ..., version: _Optional[str] = ..., capabilities: _Optional[_Union[Capabilities, _Mapping]] = ..., unavailable: _Optional[str] = ..., install: _Optional[str] = ..., tested: _Optional[str] = ..., note: _Optional[str] = ...) -> None: ...

class Load(_message.Message):
    __slots__ = ["maximize", "name", "offset"]
    MAXIMIZE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    maximize: bool
    name: str
    offset: float
    def __init__(self, name: _Optional[str] = ..., maximize: bool = ..., offset: _Optional[float] = ...) -> None: ...

class Loaded(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Progress(_message.Message):
    __slots__ = ["bound", "objective", "values"]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    OBJECTIVE_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    bound: float
    objective: float
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, values: _Optional[_Iterable[float]] = ..., objective: _Optional[float] = ..., bound: _Optional[float] = ...) -> None: ...

class Request(_message.Message):
    __slots__ = ["edit", "load", "solve", "start", "stop"]
    EDIT_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    SOLVE_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    STOP_FIELD_NUMBER: _ClassVar[int]
    edit: Edit
    load: Load
    solve: Solve
    start: Start
    stop: Stop
    def __init__(self, edit: _Optional[_Union[Edit, _Mapping]] = ..., load: _Optional[_Union[Load, _Mapping]] = ..., start: _Optional[_Union[Start, _Mapping]] = ..., solve: _Optional[_Union[Solve, _Mapping]] = ..., stop: _Optional[_Union[Stop, _Mapping]] = ...) -> None: ...

class Response(_message.Message):
    __slots__ = ["failure", "loaded", "progress", "result"]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    LOADED_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    failure: Failure
    loaded: Loaded
    progress: Progress
    result: Result
    def __init__(self, loaded: _Optional[_Union[Loaded, _Mapping]] = ..., progress: _Optional[_Union[Progress, _Mapping]] = ..., result: _Optional[_Union[Result, _Mapping]] = ..., failure: _Optional[_Union[Failure, _Mapping]] = ...) -> None: ...

class Result(_message.Message):
    __slots__ = ["bound", "duals", "limit", "objective", "reason", "status", "values"]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    DUALS_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    OBJECTIVE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    bound: float
    duals: _containers.RepeatedScalarFieldContainer[float]
    limit: Limit
    objective: float
    reason: str
    status: Status
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, status: _Optional[_Union[Status, str]] = ..., limit: _Optional[_Union[Limit, str]] = ..., reason: _Optional[str] = ..., values: _Optional[_Iterable[float]] = ..., objective: _Optional[float] = ..., bound: _Optional[float] = ..., duals: _Optional[_Iterable[float]] = ...) -> None: ...

class Rows(_message.Message):
    __slots__ = ["lower", "name", "upper"]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    lower: _containers.RepeatedScalarFieldContainer[float]
    name: _containers.RepeatedScalarFieldContainer[str]
    upper: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[_Iterable[str]] = ..., lower: _Optional[_Iterable[float]] = ..., upper: _Optional[_Iterable[float]] = ...) -> None: ...

class Solve(_message.Message):
    __slots__ = ["keep_dir", "params", "seed", "threads", "time_limit_seconds"]
    class ParamsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    KEEP_DIR_FIELD_NUMBER: _ClassVar[int]
    PARAMS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    TIME_LIMIT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    keep_dir: str
    params: _containers.ScalarMap[str, str]
    seed: int
    threads: int
    time_limit_seconds: float
    def __init__(self, time_limit_seconds: _Optional[float] = ..., threads: _Optional[int] = ..., seed: _Optional[int] = ..., params: _Optional[_Mapping[str, str]] = ..., keep_dir: _Optional[str] = ...) -> None: ...

class Start(_message.Message):
    __slots__ = ["values"]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, values: _Optional[_Iterable[float]] = ...) -> None: ...

class Stop(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Terms(_message.Message):
    __slots__ = ["coefficient", "column", "count", "row"]
    COEFFICIENT_FIELD_NUMBER: _ClassVar[int]
    COLUMN_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    ROW_FIELD_NUMBER: _ClassVar[int]
    coefficient: _containers.RepeatedScalarFieldContainer[float]
    column: _containers.RepeatedScalarFieldContainer[int]
    count: _containers.RepeatedScalarFieldContainer[int]
    row: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, row: _Optional[_Iterable[int]] = ..., count: _Optional[_Iterable[int]] = ..., column: _Optional[_Iterable[int]] = ..., coefficient: _Optional[_Iterable[float]] = ...) -> None: ...

class Status(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Limit(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

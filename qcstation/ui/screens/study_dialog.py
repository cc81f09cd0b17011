"""The dialog that lays out a new gauge study."""

from qcstation.bench.controller import Controller, JobRequest
from qcstation.bench.study_design import StudyRequest, matching_subjects, names_of
from qcstation.bench.typed.keys import Expects
from qcstation.inspection.plan import SUBJECTS
from qcstation.records.studies import TITLES
from qcstation.ui.screens.form import Form, person_field
from qcstation.ui.widgets.fields import Field


class StudyDialog(Form):
    """Asks for what a request leaves open, and starts the study."""

    def __init__(self, controller: Controller, request: StudyRequest, operator: str) -> None:
        plans = matching_subjects(controller.station, request)
        names = [names_of(plan) for plan in plans]
        gauges = {
            str(index): f"{gauge}, on the {SUBJECTS.get(characteristic, characteristic)} of {part}"
            for index, (part, characteristic, gauge) in enumerate(names)
        }
        layout_fields, note = _layout_fields(request)
        tolerance_hint = "in the part's unit; its own, if left empty"
        fields = [
            Field("subject", "Gauge", choices=gauges),
            *layout_fields,
            Field(
                "tolerance", "Tolerance", request.tolerance, tolerance_hint, expects=Expects.NUMBER
            ),
            *([] if operator else [person_field(controller, "operator", "Operator")]),
        ]

        def start(values: dict[str, str]) -> None:
            part, characteristic, gauge = names[int(values.pop("subject"))]
            person = values.pop("operator", operator)
            study = StudyRequest(request.kind, part, characteristic, gauge, **values)
            controller.start(JobRequest(operator=person, study=study))

        super().__init__(f"{TITLES[request.kind]} study", "Begin", fields, start, note=note)


def _layout_fields(request: StudyRequest) -> tuple[list[Field], str]:
    """The fields that only this kind of study has, and a note on how it is done."""
    if request.kind == "rr":
        fields = [
            Field(
                "appraisers",
                "Appraisers",
                request.appraisers,
                "names, with commas between",
                expects=Expects.WORDS,
            ),
            Field("parts", "Parts", request.parts, expects=Expects.NUMBER),
            Field("trials", "Trials", request.trials, expects=Expects.NUMBER),
        ]
        return fields, "Number the parts from 1. They should span the sizes that are made."
    reference_hint = "the master's true size, in the part's unit"
    fields = [
        Field("reference", "Reference", request.reference, reference_hint, expects=Expects.NUMBER),
        Field("readings", "Readings", request.readings, expects=Expects.NUMBER),
    ]
    return fields, "One master of known size is measured again and again."

from sapengine.catalogue.entry import Test
from sapengine.language.calls import Form, Parameter
from sapengine.language.values import reference

TEST = Test(
    Form("reported", (Parameter("data", reference("data block")),), "reported(results)"),
    title="a result computed elsewhere",
    method="The result is computed by another program and read from a table; the plan fixes its level.",
    references=(),
    outcomes=(),
    measures=(),
    statistic="z",
    accepts=("margin",),
    analyse=None,
)

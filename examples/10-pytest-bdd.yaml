# The same model as in 09-pytest.yaml, tested from scenarios in Gherkin.
include: 09-pytest.yaml

load:
  - name: py
    tests: test_scenarios.py

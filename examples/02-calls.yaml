# One object calls another. They are in two components, each with its own rate, and could as well be in two processes.
build:
  - name: desk
    freqHz: 50
    imports: [calculator]
    objects:
      - { name: calc, class: calculator.CalculatorImpl, bus: school.maths }

  - name: pupils
    freqHz: 20
    imports: [calculator]
    objects:
      - { name: student, class: calculator.StudentImpl, bus: school.maths, calculatorBus: school.maths }

# Python commands an actuator bank, and wires connect that to an arm in MuJoCo.
kernel:
  runMode: virtualTimeRunning

load:
  - { name: mujoco, model: models/arm.xml, bus: lab.arm }
  - name: wires
    connections:
      # The bank works in degrees, and MuJoCo in radians.
      - { from: 'lab.control.bank.desired[0]', to: lab.arm.actuator.shoulder.control, gain: 0.0174532925 }
      - { from: 'lab.control.bank.desired[1]', to: lab.arm.actuator.elbow.control, gain: 0.0174532925 }
      - { from: lab.arm.joint.shoulder.position, to: 'lab.control.bank.observed[0]', gain: 57.2957795 }
      - { from: lab.arm.joint.elbow.position, to: 'lab.control.bank.observed[1]', gain: 57.2957795 }
  - { name: py, group: 2, module: scripts.move_arm, freqHz: 100, virtualTime: true }

build:
  - name: control
    freqHz: 100
    imports: [actuators]
    objects:
      - { name: bank, class: actuators.Bank, bus: lab.control, count: 2 }

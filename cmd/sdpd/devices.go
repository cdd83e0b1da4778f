package main

import (
	"sdpd/gpu"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
)

type devicesCommand struct{}

func (*devicesCommand) Help() string {
	return "Hardware comes first. Give a device's number to --device."
}

func (*devicesCommand) Run() error {
	devices, err := gpu.Devices()
	if err != nil {
		tell("There is %v\n", err)
	}
	for _, d := range devices {
		show("%-4d %s%s\n     OpenGL %s; %s a buffer%s\n", d.Index, d.Name, when(d.Software, ", a software device"),
			d.Driver, input.Bytes(d.MaxBufferBytes), when(d.MemoryBytes > 0, ", "+input.Bytes(d.MemoryBytes)+" in all"))
	}
	cpu, err := sim.Choose(sim.CPU, 0)
	show("cpu  %s, with --backend cpu\n", cpu.Device.Name)
	return err
}

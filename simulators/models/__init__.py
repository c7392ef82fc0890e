"""What happens on site: a rig, its crew, a hammer and the soil."""

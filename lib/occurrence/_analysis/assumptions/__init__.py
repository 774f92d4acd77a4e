"""Which assumptions does a survey break? Every rate is checked, by `warnings`. That calls on:

prior_check    whether the detections' fluxes agree with the prior
calibration    whether the noise is what the table says
eddington      how far noise at the threshold moves the rate
"""

"""How well would a campaign recover its rate?"""

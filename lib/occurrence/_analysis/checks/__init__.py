"""How far can a rate be trusted?"""

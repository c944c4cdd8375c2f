<?xml version='1.0' encoding='utf-8'?>
<!DOCTYPE LIGO_LW SYSTEM "http://ldas-sw.ligo.caltech.edu/doc/ligolwAPI/html/ligolw_dtd.txt">
<LIGO_LW>
	<Comment>Synthetic data.</Comment>
	<Table Name="sngl_inspiral:table">
		<Column Name="Gamma0" Type="real_4"/>
		<Column Name="mass1" Type="real_4"/>
		<Column Name="mass2" Type="real_4"/>
		<Stream Name="sngl_inspiral:table" Type="Local" Delimiter=",">
			0,10,5,
			1,13,5,
			2,16.9,5,
			3,22,5,
			4,28.6,5,
			5,37.1,5,
			6,10,6.25,
			7,13,6.25,
			8,16.9,6.25,
			9,22,6.25,
			10,28.6,6.25,
			11,37.1,6.25,
			12,10,7.81,
			13,13,7.81,
			14,16.9,7.81,
			15,22,7.81,
			16,28.6,7.81,
			17,37.1,7.81,
			18,10,9.77,
			19,13,9.77,
			20,16.9,9.77,
			21,22,9.77,
			22,28.6,9.77,
			23,37.1,9.77
		</Stream>
	</Table>
</LIGO_LW>
